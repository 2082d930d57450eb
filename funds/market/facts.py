"""Loading dated facts about securities and institutions, and reading them as they stood on a day."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from datetime import date
from functools import partial
from typing import Any

from custody.access.models import Organisation
from custody.core.text import party_key
from custody.formats.cells import as_text
from custody.formats.facts import COLUMNS, FACTS
from funds.intake.plans import Context
from funds.intake.rows import Change, Fields, RowLoader, in_column
from funds.market.editions import remembered
from funds.market.models import Fact
from funds.market.selectors import Directory
from funds.registry.models import Mandate


class Facts(RowLoader[Fact]):
    layout, model, identity, dated_by, is_market = FACTS, Fact, ("custodian_id", "subject", "date"), "date", True

    def reader(self, context: Context) -> Callable[[Mapping[str, Any]], Fields]:
        directory = Directory(context.custodian)

        def read(values: Mapping[str, Any]) -> Fields:
            party = values.get("party") or ""
            subject = party_key(party) if party else in_column("security", directory.find, values["security"]).security
            stated = {name: as_text(values[name]) for name in COLUMNS if values.get(name) is not None}
            known = {"custodian": context.custodian, "subject": subject, "party": party, "date": values["date"]}
            return known | {"stated": stated}

        return read

    def merge(self, old: Fact, new: Fact) -> None:
        new.stated, new.party = old.stated | new.stated, old.party

    def overwrites(self, old: Fact, new: Fact, name: str) -> bool:
        return not old.stated.items() <= new.stated.items()

    def label(self, row: Fact) -> str:
        return f"{row.party or row.subject} {row.date}"

    def closed_days(self, changes: Sequence[Change[Fact]]) -> Iterable[tuple[int, Mandate, date]]:
        """No figure in the books rests on a fact."""
        return ()


def facts_on(custodian: Organisation, subjects: Collection[str], day: date) -> dict[str, dict[str, Any]]:
    """By subject. A rating that changes with no report's date is taken to be of the day that it is given from."""
    return remembered(custodian, ("facts", day), subjects, partial(_read_facts, custodian, day))


def _read_facts(custodian: Organisation, day: date, subjects: Collection[str]) -> dict[str, dict[str, Any]]:
    rows = Fact.objects.current().filter(custodian=custodian, subject__among=subjects, date__lte=day).order_by("date")
    found: dict[str, dict[str, str]] = defaultdict(dict)
    for subject, since, stated in rows.values_list("subject", "date", "stated"):
        known = found[subject]
        if any(name in stated and stated[name] != known.get(name) for name in ("rating", "issuer_rating")):
            known["rating_date"] = str(since)
        known |= stated
    return {s: {name: COLUMNS[name].read(text) for name, text in known.items()} for s, known in found.items()}
