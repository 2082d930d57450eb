"""The Chinese catalogue keeps step with the source. `scripts/translations.py` syncs and compiles it."""

import csv
from string import Formatter

import pytest
from django.utils import translation

from accounts.books.engine.chart import ACCOUNTS
from scripts.translations import source_texts, translations


@pytest.fixture(scope="module")
def texts():
    return set(source_texts())


@pytest.fixture(scope="module")
def catalogue():
    return translations()


def placeholders(text):
    return {(name, spec, conversion) for _, name, spec, conversion in Formatter().parse(text) if name is not None}


def test_every_source_text_has_a_translation(texts, catalogue):
    assert texts
    assert sorted(text for text in texts if not catalogue.get(text)) == []


def test_the_catalogue_has_no_stale_entry(texts, catalogue):
    assert sorted(catalogue.keys() - texts) == []


def test_a_translation_keeps_its_placeholders_and_their_formats(catalogue):
    changed = {
        english: chinese
        for english, chinese in catalogue.items()
        if chinese and placeholders(english) != placeholders(chinese)
    }
    assert changed == {"{english}{chinese:.0}": "{english:.0}{chinese}"}


def test_django_serves_the_compiled_catalogue(catalogue):
    with translation.override("zh-hans"):
        assert translation.gettext("Unit NAV") == catalogue["Unit NAV"] == "份额净值"


def test_accounts_have_their_official_names(catalogue, shared):
    with (shared / "law/chart-of-accounts.csv").open(encoding="utf-8-sig") as file:
        official = {row["code"]: row["name"] for row in csv.DictReader(file)}
    assert {code: catalogue[name.template] for code, name in ACCOUNTS.items()} == official
