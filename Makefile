PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt
PYTEST := $(BIN)/pytest --numprocesses 2 --dist worksteal
TRANSLATIONS := $(wildcard custody/locale/*/LC_MESSAGES/*.po)

.PHONY: install demo test test-slow check faults bench bench-parts translations try-install

install: .venv/.installed

demo: install
	CUSTODY_HOME="$${CUSTODY_HOME:-$(CURDIR)/.demo}" $(BIN)/custody demo $(if $(PORT),--port $(PORT))

test: check
	$(PYTEST) $(or $(TESTS),-m 'not slow')

test-slow: .venv/.dev
	$(PYTEST) -m slow

check: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

faults: .venv/.dev
	$(BIN)/python -m faults $(FAULTS)

bench: install
	$(PIP) --editable '.[bench]'
	$(BIN)/python -m benchmarks $(if $(FUNDS),--funds $(FUNDS))

bench-parts: install
	$(BIN)/python benchmarks/close.py
	$(BIN)/python benchmarks/limits.py
	$(BIN)/python benchmarks/report.py
	$(BIN)/python -m benchmarks.matching
	$(BIN)/python benchmarks/allocation.py

try-install:
	$(PYTHON) scripts/try_install.py

translations: .venv/.dev
	$(BIN)/python scripts/translations.py

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml constraints.txt $(TRANSLATIONS) | $(BIN)/python
	$(PIP) --editable .
	@touch $@

.venv/.dev: pyproject.toml constraints.txt $(TRANSLATIONS) | $(BIN)/python
	$(PIP) --editable '.[dev]'
	@touch .venv/.installed $@
