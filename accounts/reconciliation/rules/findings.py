"""What a comparison finds. A break stands for as long as a finding with its key does."""

import datetime
from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from accounts.reconciliation.rules.matching import OURS, THEIRS, Item, Outcome
from custody.core.messages import Message, msg, verbatim
from custody.core.money import ZERO, trimmed

ONLY_OURS, ONLY_THEIRS, DIFFERS, AMBIGUOUS, ABSENT = "only_ours", "only_theirs", "differs", "ambiguous", "absent"
KINDS = {
    ONLY_OURS: msg("Only in our books"),
    ONLY_THEIRS: msg("Not in our books"),
    DIFFERS: msg("The two sides differ"),
    AMBIGUOUS: msg("Several equal candidates"),
    ABSENT: msg("Did not arrive"),
}


class Finding(NamedTuple):
    key: str
    kind: str
    date: datetime.date
    what: Message
    ours: Decimal | None = None
    theirs: Decimal | None = None
    #: By side, the items that a person can match by hand.
    items: tuple[Sequence[Item], Sequence[Item]] = ((), ())
    #: The last day of a source's absence, or the day on which two balances differ.
    through: datetime.date | None = None


def describe(item: Item) -> str:
    quantity = f"× {trimmed(abs(item.quantity)):,f}" if item.quantity else ""
    return " ".join(filter(None, (item.text, item.subject, quantity)))


def of_matching(outcome: Outcome, is_due: Callable[[int, Item], bool]) -> Iterator[Finding]:
    """`is_due` says whether a side's item should have its match by now."""
    for ours, theirs in outcome.differing:
        what = msg("We have {ours}; they have {theirs}.", ours=describe(ours), theirs=describe(theirs))
        if describe(ours) == describe(theirs) and ours.amount != theirs.amount:
            what = msg("The amounts of {item} differ.", item=describe(ours))
        if ours.party and theirs.party and ours.party != theirs.party:
            what = msg("{item} went to {found}, not to {meant}.", item=ours.text, found=theirs.party, meant=ours.party)
        key = f"{ours.key}={theirs.key}"
        yield Finding(key, DIFFERS, theirs.date, what, ours.amount, theirs.amount, ([ours], [theirs]))
    for side, kind in ((OURS, ONLY_OURS), (THEIRS, ONLY_THEIRS)):
        for item in (item for item in outcome.left[side] if is_due(side, item)):
            found = Finding(
                f"{side}:{item.key}",
                AMBIGUOUS if item.key in outcome.contested[side] else kind,
                item.date,
                verbatim(describe(item)),
            )
            if side == OURS:
                yield found._replace(ours=item.amount, items=([item], ()))
            else:
                yield found._replace(theirs=item.amount, items=((), [item]))


def of_figures(
    day: datetime.date, ours: Mapping[str, Decimal], theirs: Mapping[str, Decimal], name: Callable[[str], Message]
) -> Iterator[Finding]:
    """Each subject whose figures differ. Its key has no date, so a difference that lasts is one break that ages."""
    for subject in sorted(ours.keys() | theirs.keys()):
        own, other = ours.get(subject), theirs.get(subject)
        if (own or ZERO) != (other or ZERO):
            kind = ONLY_OURS if other is None else ONLY_THEIRS if own is None else DIFFERS
            yield Finding(subject, kind, day, name(subject), own, other, through=day)


def of_absence(expected: Iterable[datetime.date], arrived: Container[datetime.date]) -> Iterator[Finding]:
    """One for each run of days."""
    for is_here, run in groupby(sorted(expected), lambda day: day in arrived):
        if not is_here:
            first, *rest = run
            what = (
                msg("Nothing has arrived for {first} to {last}.", first=first, last=rest[-1])
                if rest
                else msg("Nothing has arrived for {day}.", day=first)
            )
            yield Finding(f"{ABSENT}:{first}", ABSENT, first, what, through=rest[-1] if rest else first)
