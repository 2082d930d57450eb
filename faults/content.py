"""What a home's books hold, without the ids and times that differ from run to run."""

from collections import Counter
from typing import Any

from django.db.models import QuerySet

from accounts.books.models import Day, Entry, Flow, Line, Nav, Placement, Trade
from accounts.valuation.models import Break, Comparison, ManagerTable, Review
from custody.audit.models import Event
from custody.core.digests import canonical
from funds.intake.models import SourceFile
from funds.market.models import Price
from reporting.supervision.models import Assessment, Case

#: By part, each row and how often it stands there, so that a doubled row shows as well as a lost one.
Content = dict[str, Counter[Any]]

_FUND, _FILE = "mandate__fund__code", "stored__sha256"
_BOOK = f"book__{_FUND}"
#: Events that stand for something that must happen once.
_ONCE = ("day.closed", "file.loaded", "archive.stored", "review.compared", "case.opened")


def read() -> Content:
    loaded = (f"source__{_FILE}", "row", "superseded")
    entry = (f"posting__{_BOOK}", "posting__date", "posting__kind", "date", "kind", "reference")
    review = (f"review__{_BOOK}", "review__date")
    return {
        "files": _rows(SourceFile.objects.exclude(loaded_at=None), _FILE, "kind"),
        "prices": _rows(Price.objects.all(), *loaded, "security", "date", "price"),
        "trades": _rows(Trade.objects.all(), *loaded, _BOOK, "reference", "quantity", "price"),
        "flows": _rows(Flow.objects.all(), *loaded, _BOOK, "reference", "units", "amount"),
        "placements": _rows(Placement.objects.all(), *loaded, _BOOK, "reference", "principal"),
        "entries": _rows(Entry.objects.all(), *entry),
        "lines": _rows(
            Line.objects.all(),
            *(f"entry__{name}" for name in entry),
            *("account", "detail", "subject", "amount", "quantity", f"source__{_FILE}", "row"),
        ),
        "snapshots": _snapshots(),
        "NAVs": _rows(
            Nav.objects.all(), f"day__{_BOOK}", "day__date", "share_class", "net_assets", "units", "unit_nav"
        ),
        "tables": _rows(ManagerTable.objects.all(), *review, "version", f"file__{_FILE}"),
        "reviews": _rows(Review.objects.all(), _BOOK, "date", "verdict", "comparison__difference"),
        "comparisons": _rows(Comparison.objects.all(), *review, "verdict", "ours", "theirs"),
        "breaks": _rows(Break.objects.all(), *(f"comparison__{name}" for name in review), "cause", "subject", "amount"),
        "limits": _rows(Assessment.objects.all(), _FUND, "date", "across", "results", "findings", "is_stale"),
        "cases": _rows(Case.objects.all(), _FUND, "key", "opened", "seen_on", "cure_by", "cured_on", "is_withdrawn"),
        "events": _rows(Event.objects.filter(name__in=_ONCE), "scope", "name"),
    }


def _rows(rows: QuerySet[Any], *fields: str) -> Counter[Any]:
    return Counter(canonical(list(row)) for row in rows.values_list(*fields))


def _snapshots() -> Counter[Any]:
    """Dues and marks name their source files by id, and a load that was killed has used some ids up."""
    files = dict(SourceFile.objects.values_list("pk", _FILE))
    found: Counter[Any] = Counter()

    def named(source: list[int] | None) -> object:
        return source and [files[source[0]], source[1]]

    for snapshot, *day in Day.objects.values_list("snapshot", _BOOK, "date", "since", "securities"):
        dues = [[*due, named(source)] for *due, source in snapshot["dues"]]
        marks = {code: [*mark[:3], named(mark[3]), *mark[4:]] for code, mark in snapshot["marks"].items()}
        found[canonical([*day, snapshot | {"dues": dues, "marks": marks}])] += 1
    return found


def differences(found: Content, expected: Content) -> dict[str, str]:
    """For each part that differs, by how much, with an example."""
    said = {}
    for part, rows in expected.items():
        lost, extra = rows - found[part], found[part] - rows
        if lost or extra:
            examples = " / ".join(str(min(each))[:300] for each in (lost, extra) if each)
            said[part] = f"{lost.total()} missing and {extra.total()} too many, such as {examples}"
    return said
