"""Gathering what one valuation day rests on, in a few queries, as the engine's records."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any, TypeVar

from django.db.models import QuerySet

from accounts.books import cash, closed_periods, payouts, selectors
from accounts.books.engine import bonds, distributions, records
from accounts.books.engine.chart import Key
from accounts.books.engine.measures import Measure, SidePocket
from accounts.books.engine.state import State
from accounts.books.models import Book, Flow, Placement, Trade, Voucher
from custody.access.models import Organisation
from custody.core.calendars import Calendar
from custody.core.dates import DAY
from custody.formats.facts import in_other_columns
from custody.runtime.compiled import compiled
from funds.intake.models import SourcedRow
from funds.market import selectors as market
from funds.market.editions import remembered
from funds.market.facts import facts_on
from funds.market.models import CorporateAction, Security
from funds.market.rates import hkd_rates
from funds.registry import selectors as registry

R = TypeVar("R")
Window = tuple[date, date]
#: A security's dated figures, and the column of a corporate action that gives each.
_LASTING = {"resets": "coupon_rate", "repayments": "principal_repaid", "splits": "split_ratio"}


def as_record(record: type[R], row: SourcedRow, **others: object) -> R:
    shape: Any = record
    given = others | {"source": records.Source(row.source_id, row.row)}
    return record(*[given[name] if name in given else getattr(row, name) for name in shape.__dataclass_fields__])


def securities_on(custodian: Organisation, codes: Collection[str], day: date) -> dict[str, records.Security]:
    """With what has been announced of each bond. Its next reset is left for `with_next_resets`."""
    return remembered(custodian, ("terms", day), codes, partial(_read_securities, custodian, day))


def _read_securities(custodian: Organisation, day: date, codes: Collection[str]) -> dict[str, records.Security]:
    rows = market.securities(custodian, codes)
    announced = defaultdict(list)
    actions = CorporateAction.objects.current().filter(custodian=custodian, security__among=codes, ex_date__lte=day)
    for action in actions.exclude(**dict.fromkeys(_LASTING.values()), is_default=False).order_by("ex_date"):
        announced[action.security].append(action)
    return {code: _security(row, announced[code]) for code, row in rows.items()}


def _security(row: Security, actions: Sequence[CorporateAction]) -> records.Security:
    dated = {
        name: [(each.ex_date, figure) for each in actions if (figure := getattr(each, column)) is not None]
        for name, column in _LASTING.items()
    }
    defaulted = next((each.ex_date for each in actions if each.is_default), None)
    return as_record(
        records.Security, row, code=row.security, next_reset=None, next_put=None, defaulted=defaulted, **dated
    )


def with_next_resets(
    custodian: Organisation, known: Mapping[str, records.Security], day: date
) -> dict[str, records.Security]:
    """The facts' date is a floater's reset and any other bond's put. A floater with none resets with its coupon."""
    rows, dated, found = market.securities(custodian, known), facts_on(custodian, known, day), dict(known)
    for code, bond in known.items():
        facts = in_other_columns(rows[code].attributes)[0] | dated.get(code, {})
        stated = facts["reset_date"] if facts.get("reset_date", day) > day else None
        if facts.get("floating", bool(bond.resets)):
            found[code] = replace(bond, next_reset=stated or bonds.next_coupon_date(bond, day))
        else:
            found[code] = replace(bond, next_put=stated)
    return found


def dated_securities(custodian: Organisation, codes: Collection[str], day: date) -> dict[str, records.Security]:
    """With their next resets, which a money fund needs."""

    def read(new: Collection[str]) -> dict[str, records.Security]:
        return with_next_resets(custodian, securities_on(custodian, new, day), day)

    return remembered(custodian, ("resets", day), codes, read)


def _quotes(custodian: Organisation, window: Window, codes: Collection[str]) -> dict[str, list[records.Quote]]:
    quotes = defaultdict(list)
    for price in market.prices(custodian, codes, *window):
        quotes[price.security].append(as_record(records.Quote, price))
    return quotes


def actions_between(custodian: Organisation, codes: Collection[str], first: date, last: date) -> list[CorporateAction]:
    """In the order of their securities."""

    def read(new: Collection[str]) -> dict[str, list[CorporateAction]]:
        rows = CorporateAction.objects.current().filter(custodian=custodian, ex_date__range=(first, last))
        found = defaultdict(list)
        for row in rows.filter(security__among=new).order_by("ex_date"):
            found[row.security].append(row)
        return found

    by_security = remembered(custodian, ("actions", first, last), sorted(codes), read)
    return [action for own in by_security.values() for action in own]


def voucher_lines(stored: Iterable[Sequence[str]]) -> list[records.Line]:
    return [records.Line(Key(*key), Decimal(amount), Decimal(quantity)) for *key, amount, quantity in stored]


def vouchers(book: Book) -> QuerySet[Voucher]:
    return book.vouchers.filter(cancellation=None).order_by("pk")


@compiled
def trades_between(book: Book, first: date, last: date) -> QuerySet[Trade]:
    return Trade.objects.current().filter(book=book, trade_date__range=(first, last)).order_by("pk")


@compiled
def flows_between(book: Book, first: date, last: date) -> QuerySet[Flow]:
    return Flow.objects.current().filter(book=book, booking_date__range=(first, last)).order_by("pk")


@compiled
def placements_running(book: Book, after: date, day: date) -> QuerySet[Placement]:
    """Those that have started by the day, and had not matured by the earlier one."""
    return Placement.objects.current().filter(book=book, start_date__lte=day, maturity_date__gt=after).order_by("pk")


@compiled
def vouchers_between(book: Book, first: date, last: date) -> QuerySet[Voucher]:
    return Voucher.objects.filter(book=book, cancellation=None, date__range=(first, last)).order_by("pk")


def gather(book: Book, before: State, day: date, calendar: Calendar) -> records.Inputs:
    mandate, window = book.mandate, (before.date + DAY, day)
    custodian = mandate.organisation
    trades, confirmed = trades_between(book, *window), flows_between(book, *window)
    paying = list(payouts.to_book(book, before.date, day))
    flows = [as_record(records.Flow, row) for row in confirmed]
    flows += [f for each in paying for f in distributions.reinvestments(each) if before.date < f.booking_date <= day]
    manual = [
        records.Entry(
            voucher.date, "voucher", f"{voucher.reference} {voucher.memo}"[:200], voucher_lines(voucher.lines)
        )
        for voucher in vouchers_between(book, *window)
    ]
    codes = {*before.holdings, *before.oversold, *(trade.security for trade in trades)}
    codes |= {line.key.subject for entry in manual for line in entry.lines if line.key.is_holding}
    measures = [each for each in selectors.measures(book, Measure) if each.first <= day]
    has_pockets = any(isinstance(each, SidePocket) for each in measures)
    pockets = selectors.open_pockets(book, before.date) if has_pockets else {}
    codes |= {code for pocket in pockets.values() for code in pocket.holdings}
    codes |= {code for each in measures if each.first > before.date for code, _ in each.moves()}
    terms_on = registry.terms_of(mandate)
    return records.Inputs(
        terms_on=terms_on,
        calendar=calendar,
        effective=mandate.fund.effective,
        ended=mandate.fund.ended or date.max,
        manager=registry.manager_on(mandate, day).organisation.name,
        custodian=custodian.name,
        securities=(dated_securities if terms_on(day).money else securities_on)(custodian, codes, day),
        quotes=remembered(custodian, ("quotes", window), codes, partial(_quotes, custodian, window)),
        actions=[as_record(records.CorporateAction, row) for row in actions_between(custodian, codes, *window)],
        trades=[as_record(records.Trade, row) for row in trades],
        flows=flows,
        payouts=paying,
        placements=[as_record(records.Placement, row) for row in placements_running(book, before.date, day)],
        vouchers=manual,
        payments=[entry for tab in cash.moving_after(book, before.date) for entry in tab.entries(before.date, day)],
        unrealised_shares=_unrealised_shares(book, {flow.application_date for flow in flows}),
        measures=measures,
        closed_periods=closed_periods.ending(book, before, day, manual) if terms_on(day).floating_scale else (),
        hkd_rates=hkd_rates(custodian, *window) if any(code.endswith(".HK") for code in codes) else (),
        pockets=pockets,
    )


def _unrealised_shares(book: Book, applications: set[date]) -> dict[tuple[str, date], Decimal]:
    return {
        (name, day): nav.unrealised / nav.net_assets
        for day in applications
        for name, nav in selectors.state_before(book, day + DAY).classes.items()
        if nav.net_assets
    }
