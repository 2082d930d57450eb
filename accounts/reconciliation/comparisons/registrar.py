"""The books against the registrar's confirmations, balances, dividends and NAVs."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal

from django.db.models import QuerySet

from accounts.books import inputs
from accounts.books import selectors as books
from accounts.books.models import Flow, Line
from accounts.reconciliation.comparisons import duties
from accounts.reconciliation.comparisons.base import Comparison, our_item, their_item
from accounts.reconciliation.feeds import OUTFLOWS, UNIT_NAV, UNITS, figure_name
from accounts.reconciliation.models import Match
from accounts.reconciliation.rules import findings
from accounts.reconciliation.rules.findings import Finding
from accounts.reconciliation.rules.matching import Item
from custody.core.money import ZERO
from funds.holders import checks

_CAPITAL, _DISTRIBUTIONS = "4001", "2232"
#: A distribution is booked on its ex-date, and the registrar may date it by the record date or the payment.
_DIVIDEND_DAYS = 7


class Confirmations(Comparison):
    def _flows(self, first: date, last: date) -> QuerySet[Flow]:
        return Flow.objects.current().filter(book=self.book, booking_date__range=(first, last))

    def ours(self) -> Iterator[Item]:
        """Reinvested dividends and forced changes of units are booked by voucher."""
        flows, vouchers = (self.book.mandate.url(name) for name in ("flows", "vouchers"))
        for flow in self._flows(*self.span).order_by("pk"):
            sign, day, name = -1 if flow.type in OUTFLOWS else 1, flow.booking_date, flow.reference
            item = Item("", day, sign * flow.amount, (f"{day}|{name}",), flow.share_class, sign * flow.units)
            yield our_item(name, item._replace(text=name, link=flows))
        for voucher in inputs.vouchers(self.book).filter(date__range=self.span):
            for number, line in enumerate(inputs.voucher_lines(voucher.lines)):
                if line.key.account == _CAPITAL and line.quantity:
                    item = Item("", voucher.date, ZERO, (), line.key.subject, line.quantity, link=vouchers)
                    text = f"{voucher.reference} {voucher.memo}"
                    yield our_item(f"{voucher.reference}.{number}", item._replace(text=text, early=_DIVIDEND_DAYS))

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
    def _declared(self, first: date, last: date) -> QuerySet[Line]:
        credits = books.lines(self.book).filter(account=_DISTRIBUTIONS, amount__lt=0, entry__date__range=(first, last))
        return credits.exclude(entry__kind__in=("opening", "payment", "prepaid", "failed_settlement"))

    def ours(self) -> Iterator[Item]:
        seen, page = Counter[str](), self.book.mandate.url("journal")
        for line in self._declared(*self.span).order_by("pk"):
            name, reach = line.entry.reference, _DIVIDEND_DAYS
            seen[name] += 1
            item = Item("", line.entry.date, line.amount, text=name, early=reach, late=reach, link=page)
            yield our_item(f"{name}.{seen[name]}", item)

    def theirs(self) -> Iterator[Item]:
        return (their_item(row, text=f"{row.memo} {row.reference}", group=row.memo) for row in self.rows)

    def is_due(self, side: int, item: Item) -> bool:
        return item.date <= self.scene.closed_through and (bool(side) or self._is_near_a_file(item.date))

    def _is_near_a_file(self, day: date) -> bool:
        return any(abs(day - other).days <= _DIVIDEND_DAYS for other in self.covered)

    def expected(self, first: date, last: date) -> Iterable[date]:
        days = self._declared(first, last).values_list("entry__date", flat=True)
        return (day for day in days if not self._is_near_a_file(day))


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
