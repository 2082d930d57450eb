"""Times a custodian report, from the books to the PDF, and a refresh of duties, in a new home.

    python benchmarks/report.py [CASE_FOLDER [PERIOD]]

A case has `fund.json` and `input/`. The first rendering loads WeasyPrint and the font, as a worker does once.
"""

import json
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

from scratch import new_home

BOND_CASE = Path(__file__).parents[2] / "shared/cases/bond-fund"
RUNS = 9


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return round(time.perf_counter() - started, 3)


def median(work: Callable[[], object]) -> float:
    return statistics.median(seconds(work) for _ in range(RUNS))


def close(folder: Path) -> str:
    fund = json.loads((folder / "fund.json").read_text())
    options = [f"--{name}={fund[name]}" for name in ("terms", "code", "effective")]
    options += [f"--open-period={period}" for period in fund["open_periods"]]
    for arguments in (
        ["fund", "add", *options],
        ["load", str(folder / "input")],
        ["close", "--through", fund["through"]],
    ):
        command = [sys.executable, str(Path(__file__).parents[1] / "manage.py"), *arguments]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return fund["code"]


def measure(code: str, period: str) -> dict[str, float]:
    from custody.access.actors import System
    from custody.runtime import signing
    from funds.duties import calendar
    from funds.registry.selectors import find_mandate
    from reporting.periodic import issuing
    from reporting.periodic.models import Report
    from reporting.periodic.papers import drafting

    mandate = find_mandate(System.OPERATOR, code)
    report = Report(mandate=mandate, kind="custodian", period=period)
    issuing.install_certificate(System.OPERATOR, mandate.organisation, signing.self_signed("样例"))

    def render() -> bytes:
        return issuing.render(mandate, drafting.draft(report).paper)

    calendar.refresh(System.OPERATOR, mandate)
    first, content = seconds(render), render()
    return {
        "first_report_seconds": first,
        "report_seconds": median(render),
        "of_which_the_record_seconds": median(lambda: drafting.draft(report)),
        "signing_seconds": median(lambda: signing.sign(mandate.organisation_id, content, "样例")),
        "duties": mandate.duties.count(),
        "refresh_seconds": median(lambda: calendar.refresh(System.OPERATOR, mandate)),
    }


def main(folder: Path, period: str) -> None:
    with new_home():
        print(json.dumps(measure(close(folder), period)))


if __name__ == "__main__":
    case = Path(sys.argv[1]) if len(sys.argv) > 1 else BOND_CASE
    if not case.is_dir():
        sys.exit(f"There is no case at {case}.")
    main(case, sys.argv[2] if len(sys.argv) > 2 else "2024")
