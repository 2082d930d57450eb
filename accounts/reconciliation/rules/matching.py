"""Matching our items with theirs: by reference, then by amount and date, then one to many.

Each pass makes claims, and a claim holds only if no other wants any of its items, so nothing is ever a guess between
equals. Every pass works by hashing, and the time grows with the number of items and not with its square.
"""

import datetime
import gc
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import accumulate, compress
from typing import NamedTuple

from custody.core.dates import DAY
from custody.core.money import ZERO

OURS, THEIRS = 0, 1
#: A reference can come round again, as a bond's code does with each coupon.
REACH = 31 * DAY
#: A word that more items than this share on both sides is no reference.
_MOST_SHARING = 50
#: Every combination of a day's items is tried only if there are no more than this.
_MOST_COMBINED = 10


class Item(NamedTuple):
    #: Unique on its own side.
    key: str
    date: datetime.date
    amount: Decimal
    references: tuple[str, ...] = ()
    #: Only items of one subject can match, and their quantities must agree too.
    subject: str = ""
    quantity: Decimal = ZERO
    #: The other party's account. Two items that name different ones never match.
    party: str = ""
    #: Items that usually settle as one net amount share it.
    group: str = ""
    text: str = ""
    #: Of ours: how many days before and after it theirs may be dated, where no reference ties them.
    early: int = 0
    late: int = 0
    #: Of ours: the key of the item that it takes back.
    reverses: str = ""
    #: Where a person can see it.
    link: str = ""


class Pairing(NamedTuple):
    rule: str
    ours: Sequence[Item]
    theirs: Sequence[Item]


@dataclass
class Outcome:
    pairings: list[Pairing] = field(default_factory=list)
    #: They share a reference and nothing else does, and they disagree.
    differing: list[tuple[Item, Item]] = field(default_factory=list)
    #: By side: what is left, and the keys of those among it that had several equal candidates.
    left: tuple[list[Item], list[Item]] = field(default_factory=lambda: ([], []))
    contested: tuple[set[str], set[str]] = field(default_factory=lambda: (set(), set()))


Sides = tuple[list[Item], list[Item]]


def match(ours: Iterable[Item], theirs: Iterable[Item]) -> Outcome:
    """It makes no cycles, and the collector's walks over a million items would add a third to its time."""
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        return _Matcher(ours, theirs).run()
    finally:
        if was_collecting:
            gc.enable()


def totals(items: Iterable[Item]) -> tuple[Decimal, Decimal]:
    amount = quantity = ZERO
    for item in items:
        amount, quantity = amount + item.amount, quantity + item.quantity
    return amount, quantity


def _clash(ours: Sequence[Item], theirs: Sequence[Item]) -> bool:
    named = {item.party for item in ours if item.party}, {item.party for item in theirs if item.party}
    return all(named) and named[OURS] != named[THEIRS]


def _claim(rule: str, side: int, one: Item, many: Sequence[Item]) -> Pairing:
    return Pairing(rule, [one], many) if side == OURS else Pairing(rule, many, [one])


class _Matcher:
    def __init__(self, ours: Iterable[Item], theirs: Iterable[Item]) -> None:
        self.open = {item.key: item for item in ours}, {item.key: item for item in theirs}
        self.outcome = Outcome()
        #: For each of theirs that names some of ours and has not matched them, the keys of those.
        self.names: dict[str, set[str]] = {}

    def run(self) -> Outcome:
        self.grant(self.by_reference())
        self.grant(self.many_by_reference())
        for item, others in self.referring(THEIRS):
            self.names[item.key] = {other.key for other in others if other.subject == item.subject}
        self.grant(self.by_amount_and_date())
        self.grant(self.by_near_date())
        self.grant(self.one_to_many(_usual_sets), contest=True)
        self.grant(self.by_totals())
        self.grant(self.one_to_many(_all_sets), contest=True)
        self.grant(self.reversals())
        self.outcome.differing = [(p.ours[0], p.theirs[0]) for p in self.take(self.disagreements())]
        for side in (OURS, THEIRS):
            self.outcome.left[side].extend(self.open[side].values())
            self.outcome.contested[side].intersection_update(self.open[side])
        return self.outcome

    def grant(self, claims: Iterable[Pairing], *, contest: bool = False) -> None:
        self.outcome.pairings += self.take(filter(self.is_credible, claims), contest=contest)

    def is_credible(self, claim: Pairing) -> bool:
        """An equal amount does not outweigh another account, or the reference of another item."""
        named = [keys for item in claim.theirs if (keys := self.names.get(item.key))]
        own = {item.key for item in claim.ours} if named else set()
        return not (any(map(own.isdisjoint, named)) or _clash(claim.ours, claim.theirs))

    def take(self, claims: Iterable[Pairing], *, contest: bool = False) -> list[Pairing]:
        """The claims that share no item with another."""
        made, taken = list(claims), []
        ours = Counter(item.key for claim in made for item in claim.ours)
        theirs = Counter(item.key for claim in made for item in claim.theirs)
        for claim in made:
            if all(ours[item.key] == 1 for item in claim.ours) and all(theirs[i.key] == 1 for i in claim.theirs):
                taken.append(claim)
                for item in claim.ours:
                    del self.open[OURS][item.key]
                for item in claim.theirs:
                    del self.open[THEIRS][item.key]
            elif contest:
                self.contest(claim.ours, claim.theirs)
        return taken

    def contest(self, ours: Iterable[Item], theirs: Iterable[Item]) -> None:
        """They are kept from every weaker pass, and left for a person."""
        self.outcome.contested[OURS].update(item.key for item in ours)
        self.outcome.contested[THEIRS].update(item.key for item in theirs)

    def buckets(self, key: Callable[[Item], Hashable], *, contested: bool = False) -> Iterable[Sides]:
        """Those that have items of both sides."""
        found: dict[Hashable, Sides] = defaultdict(lambda: ([], []))
        for side in (OURS, THEIRS):
            withheld = () if contested else self.outcome.contested[side]
            for item in self.open[side].values():
                if item.key not in withheld:
                    found[key(item)][side].append(item)
        return [sides for sides in found.values() if sides[OURS] and sides[THEIRS]]

    def index(self, side: int) -> dict[str, list[Item]]:
        found = defaultdict(list)
        for item in self.open[side].values():
            for reference in item.references:
                found[reference].append(item)
        return found

    def referring(self, side: int) -> Iterator[tuple[Item, list[Item]]]:
        """Each item of the side, with those of the other that share a reference with it."""
        own, other = self.index(side), self.index(1 - side)
        for item in self.open[side].values():
            shared = (r for r in item.references if r in other and min(len(own[r]), len(other[r])) <= _MOST_SHARING)
            if near := {each.key: each for r in shared for each in other[r] if abs(each.date - item.date) <= REACH}:
                yield item, list(near.values())

    def by_reference(self) -> Iterator[Pairing]:
        for item, others in self.referring(THEIRS):
            for other in others:
                if (other.amount, other.quantity, other.subject) == (item.amount, item.quantity, item.subject):
                    yield Pairing("reference", [other], [item])

    def many_by_reference(self) -> Iterator[Pairing]:
        for side in (OURS, THEIRS):
            for item, others in self.referring(side):
                many = [other for other in others if other.subject == item.subject]
                if len(many) > 1 and totals(many) == (item.amount, item.quantity):
                    yield _claim("reference", side, item, many)

    def by_amount_and_date(self) -> Iterator[Pairing]:
        """Items that cannot be told apart match as a set if both sides have as many: no pair is chosen."""
        for ours, theirs in self.buckets(lambda item: (item.date, item.amount, item.subject, item.quantity)):
            for some, others in _by_party(ours, theirs) if len(ours) + len(theirs) > 2 else [(ours, theirs)]:
                if len(some) == len(others):
                    yield Pairing("amount", some, others)
                elif some and others and not _clash(some, others):
                    self.contest(some, others)

    def by_near_date(self) -> Iterator[Pairing]:
        for ours, others in self.buckets(lambda item: (item.amount, item.subject, item.quantity)):
            theirs = sorted(others, key=_date)
            reaches = [_within(theirs, item.date - item.early * DAY, item.date + item.late * DAY) for item in ours]
            suitors = _cover(reaches, len(theirs))
            unsure = []
            for item, places in zip(ours, reaches, strict=True):
                if len(places) == 1 and suitors[places[0]] == 1:
                    yield Pairing("near", [item], [theirs[places[0]]])
                elif places:
                    unsure.append(places)
                    self.contest([item], [])
            self.contest([], compress(theirs, _cover(unsure, len(theirs))))

    def one_to_many(self, sets: Callable[[list[Item]], Iterable[Sequence[Item]]]) -> Iterator[Pairing]:
        for sides in self.buckets(lambda item: (item.date, item.subject)):
            for side in (OURS, THEIRS):
                singles = defaultdict(list)
                for item in sides[side]:
                    singles[item.amount, item.quantity].append(item)
                for many in sets(sides[1 - side]):
                    yield from (_claim("many", side, item, many) for item in singles.get(totals(many), ()))

    def by_totals(self) -> Iterator[Pairing]:
        """One side may sum a day's deals in one security, or one class's orders, differently from the other."""
        for ours, theirs in self.buckets(lambda item: (item.date, item.subject), contested=True):
            if ours[0].subject and totals(ours) == totals(theirs):
                yield Pairing("totals", ours, theirs)

    def reversals(self) -> Iterator[Pairing]:
        """What we booked and took back again never shows on their side."""
        for item in self.open[OURS].values():
            if (first := self.open[OURS].get(item.reverses)) and totals((first, item)) == (0, 0):
                yield Pairing("reversed", [first, item], [])

    def disagreements(self) -> Iterator[Pairing]:
        contested = self.outcome.contested
        for item, others in self.referring(THEIRS):
            for other in others:
                if item.key not in contested[THEIRS] and other.key not in contested[OURS]:
                    yield Pairing("", [other], [item])


def _date(item: Item) -> datetime.date:
    return item.date


def _within(items: list[Item], first: datetime.date, last: datetime.date) -> range:
    return range(bisect_left(items, first, key=_date), bisect_right(items, last, key=_date))


def _cover(ranges: Iterable[range], length: int) -> list[int]:
    """For each place, how many of the ranges hold it."""
    steps = [0] * (length + 1)
    for places in ranges:
        steps[places.start] += 1
        steps[places.stop] -= 1
    return list(accumulate(steps))


def _by_party(ours: list[Item], theirs: list[Item]) -> Iterable[Sides]:
    """Each party that both sides name apart, and the rest together."""
    shared = {item.party for item in ours} & {item.party for item in theirs}
    found: dict[str, Sides] = defaultdict(lambda: ([], []))
    for side, items in enumerate((ours, theirs)):
        for item in items:
            found[item.party if item.party in shared else ""][side].append(item)
    return found.values()


def _usual_sets(items: list[Item]) -> Iterable[Sequence[Item]]:
    """Each group and the whole day: netted, or the money in apart from the money out."""
    found: dict[tuple[str, bool | None], list[Item]] = defaultdict(list)
    for item in items:
        for group in {item.group, ""}:
            found[group, None].append(item)
            found[group, item.amount > 0].append(item)
    return {tuple(item.key for item in many): many for many in found.values() if len(many) > 1}.values()


def _all_sets(items: list[Item]) -> Iterable[Sequence[Item]]:
    found: list[list[Item]] = [[]]
    for item in items if len(items) <= _MOST_COMBINED else ():
        found += [[*many, item] for many in found]
    return (many for many in found if len(many) > 1)
