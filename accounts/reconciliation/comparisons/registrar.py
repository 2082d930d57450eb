"""The books against the registrar's confirmations, balances, dividends and NAVs."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal

from django.db.models import Min, QuerySet, Sum

from accounts.books import selectors as books
from accounts.books.engine import distributions
from accounts.books.models import Flow
from accounts.reconciliation.comparisons import duties
from accounts.reconciliation.comparisons.base import Comparison, our_item, their_item
from accounts.reconciliation.feeds import OUTFLOWS, UNIT_NAV, UNITS, figure_name
from accounts.reconciliation.models import Match
from accounts.reconciliation.rules import findings
from accounts.reconciliation.rules.findings import Finding
from accounts.reconciliation.rules.matching import Item
from custody.core.money import ZERO
from funds.holders import checks

_CAPITAL, _CARRY_FORWARD = "4001", "carry_forward"
#: Marks the key of an item that registrars report in either of two files, so that neither must have it.
_UNASKED = "units:"
#: A distribution is booked on its ex-date, and the registrar may date it by the record date or the payment.
_DIVIDEND_DAYS = 7


def _new_units(comparison: Comparison, *kinds: str) -> Iterator[Item]:
    """Those that were paid for out of the holders' dividends or income."""
    book, reach = comparison.book, _DIVIDEND_DAYS
    found = books.lines(book).filter(account=_CAPITAL, entry__kind__in=kinds, entry__date__range=comparison.span)
    for line in found.order_by("pk"):
        item = Item("", line.entry.date, line.amount, (), line.subject, line.quantity, early=reach, late=reach)
        yield item._replace(text=line.entry.reference, link=book.mandate.url("journal"))


class Confirmations(Comparison):
    def _flows(self, first: date, last: date) -> QuerySet[Flow]:
        return Flow.objects.current().filter(book=self.book, booking_date__range=(first, last))

    def ours(self) -> Iterator[Item]:
        flows = self.book.mandate.url("flows")
        for flow in self._flows(*self.span).order_by("pk"):
            sign, day, name = -1 if flow.type in OUTFLOWS else 1, flow.booking_date, flow.reference
            item = Item("", day, sign * flow.amount, (f"{day}|{name}",), flow.share_class, sign * flow.units)
            yield our_item(name, item._replace(text=name, link=flows))
        for item in _new_units(self, distributions.REINVESTMENT, _CARRY_FORWARD):
            yield our_item(f"{_UNASKED}{item.text}", item._replace(amount=ZERO))

    def is_due(self, side: int, item: Item) -> bool:
        return not item.key.startswith(_UNASKED) and super().is_due(side, item)

    def theirs(self) -> Iterator[Item]:
        return (their_item(row, references=(f"{row.date}|{row.reference}",)) for row in self.rows)

    def expected(self, first: date, last: date) -> Iterable[date]:
        return self._flows(first, last).exclude(type="initial").values_list("booking_date", flat=True).distinct()


class Register(Comparison):
    """Type 05 loads as a holder register. The latest that the books have reached is compared."""

    def differences(self, matches: Sequence[Match], unmatched: Sequence[Sequence[Item]]) -> Iterator[Finding]:
        current = self.book.mandate.registers.filter(is_superseded=False, date__lte=self.scene.closed_through)
        if (latest := current.order_by("date", "pk").last()) and (check := checks.against_books(latest)):
            ours = {line.share_class: line.booked for line in check.lines}
            theirs = {line.share_class: line.registered for line in check.lines}
            yield from findings.of_figures(latest.date, ours, theirs, lambda name: figure_name(f"{UNITS} {name}"))

    def absences(self, excused: Collection[date]) -> Iterator[Finding]:
        return duties.overdue(self, "holder_register", excused)


class Dividends(Comparison):
    def _declared(self, first: date, last: date) -> list[Item]:
        """Each class's part on its ex-date, with the rounding that the registrar's allotment added later."""
        owed = books.lines(self.book).filter(account=distributions.PAYABLE, entry__kind__in=distributions.KINDS)
        parts = owed.values_list("entry__reference", "subject").annotate(Min("entry__date"), Sum("amount"))
        reach, page = _DIVIDEND_DAYS, self.book.mandate.url("journal")
        return [
            Item("", day, amount, text=f"{reference} {name}", early=reach, late=reach, link=page)
            for reference, name, day, amount in parts.order_by("entry__reference", "subject")
            if first <= day <= last
        ]

    def ours(self) -> Iterator[Item]:
        yield from (our_item(item.text, item) for item in self._declared(*self.span))
        for item in _new_units(self, _CARRY_FORWARD):
            yield our_item(f"{_UNASKED}{item.text}", item._replace(subject="", quantity=ZERO))

    def theirs(self) -> Iterator[Item]:
        return (their_item(row, text=f"{row.memo} {row.reference}", group=row.memo) for row in self.rows)

    def is_due(self, side: int, item: Item) -> bool:
        if item.key.startswith(_UNASKED) or item.date > self.scene.closed_through:
            return False
        return bool(side) or self._is_near_a_file(item.date)

    def _is_near_a_file(self, day: date) -> bool:
        return any(abs(day - other).days <= _DIVIDEND_DAYS for other in self.covered)

    def expected(self, first: date, last: date) -> Iterable[date]:
        return (item.date for item in self._declared(first, last) if not self._is_near_a_file(item.date))


class Navs(Comparison):
    """Each day's published NAV stands by itself, so each is compared."""

    is_expected_at_once = False

    def differences(self, matches: Sequence[Match], unmatched: Sequence[Sequence[Item]]) -> Iterator[Finding]:
        ours: dict[date, dict[str, Decimal]] = defaultdict(dict)
        theirs: dict[date, dict[str, Decimal]] = defaultdict(dict)
        for row in self.rows:
            theirs[row.date][row.subject] = row.quantity
        for nav in books.navs(self.book).filter(day__date__in=theirs):
            ours[nav.day.date] |= {f"{UNIT_NAV} {nav.share_class}": nav.published or ZERO}
            ours[nav.day.date] |= {f"{UNITS} {nav.share_class}": nav.units}
        for day, own in ours.items():
            stated = {name: value for name, value in theirs[day].items() if name in own}  # a class may be empty
            for found in findings.of_figures(day, {name: own[name] for name in stated}, stated, figure_name):
                yield found._replace(key=f"{day}|{found.key}")
