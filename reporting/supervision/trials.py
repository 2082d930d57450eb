"""Asking the engine about what has not happened: a proposed deal, or a proposed limit on past days."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from accounts.books import selectors as books
from accounts.books.models import Day
from custody.core.calendars import Calendar
from custody.core.messages import Refusal, msg
from custody.core.money import ZERO, fen, total
from funds.registry import selectors as funds
from funds.registry.models import Mandate
from funds.terms.limits.schema import Limit
from reporting.supervision import pools
from reporting.supervision.gathering import DealRow, Reader
from reporting.supervision.rules import building, notes
from reporting.supervision.rules.judging import judge, judge_all
from reporting.supervision.rules.measures import Measurer, Pool
from reporting.supervision.rules.portfolio import CASH, Portfolio
from reporting.supervision.rules.results import BREACH, NO_DATA, OK, RANK, WARNING, Heading, Result, Row, each_row

MOST_DAYS = 70


class Effect(NamedTuple):
    """What a deal would do to one subject of a limit."""

    heading: Heading
    before: Row | None
    after: Row

    @property
    def is_caused(self) -> bool:
        """Whether the deal makes the breach, or deepens it."""
        was_breach = self.before is not None and self.before.status == BREACH
        return self.after.cause is not None and (self.after.cause.is_deepened or not was_breach)

    @property
    def verdict(self) -> str:
        """A breach that the deal only eases does not speak against it."""
        status = self.after.status
        return BREACH if self.is_caused else status if status in (WARNING, NO_DATA) else OK


@dataclass(frozen=True)
class WhatIf:
    #: The closed day that it starts from, and how many loaded deals since then it takes in.
    based_on: date
    pending: int
    effects: Sequence[Effect]
    #: What the bank account would lack once the deal and those before it had settled.
    shortfall: Decimal = ZERO

    @property
    def verdict(self) -> str:
        verdicts = {effect.verdict for effect in self.effects}
        return next((status for status in (BREACH, NO_DATA, WARNING) if status in verdicts), OK)

    def data(self) -> dict[str, Any]:
        rows = [
            notes.row_data(e.heading, e.after)
            | {"value_before": e.before and e.before.value, "status_before": e.before and e.before.status}
            | {"is_caused": e.is_caused}
            for e in self.effects
        ]
        basis = {"based_on": self.based_on, "pending_deals": self.pending}
        return {"verdict": self.verdict, "shortfall": self.shortfall, **basis, "limits": rows}


def _others(reader: Reader, calendar: Calendar) -> list[Portfolio] | None:
    """The manager's other funds on the closed day, or None while some have not closed it."""
    where = reader.mandate.organisation_id, reader.manager.organisation_id, reader.closed.date
    if not pools.is_complete(*where):
        return None
    readers = [Reader(day, calendar) for day in pools.days_of(*where) if day.book_id != reader.book.pk]
    return [each.portfolio() if each.day == reader.day else each.held() for each in readers]


def _with(reader: Reader, portfolio: Portfolio, rows: Iterable[DealRow]) -> Portfolio:
    held = {position.code: position for position in portfolio.positions}
    return portfolio.after(reader.builder.deal(row, held) for row in rows)


def _overdrawn(portfolio: Portfolio, settling: Decimal = ZERO) -> Decimal:
    return max(-total(each.value for each in portfolio.positions if each.code == CASH) - settling, ZERO)


def what_if(
    closed: Day, day: date, proposed: DealRow, *, is_loaded: bool = False, lacks_interest: bool = False
) -> WhatIf:
    """The deal is taken as settled, so that its whole effect shows. One that is loaded is not counted twice.

    A trade that `lacks_interest` pays what has accrued on the fund's holding of the bond.
    """
    calendar = funds.calendar()
    reader = Reader(closed, calendar, max(day, closed.date), [proposed])
    same = [r for r in reader.rows if is_loaded and type(r) is type(proposed) and r.reference == proposed.reference]
    pending = [row for row in reader.rows if row not in same]
    before = replace(_with(reader, reader.held(), pending), deals=())
    if isinstance(proposed, building.Trade):
        old = next((each for each in before.positions if each.code == proposed.security), None)
        held = old.quantity if old else 0
        if proposed.side == "sell" and proposed.quantity > held:
            raise Refusal(msg("The fund holds only {held} of {code}.", held=held, code=proposed.security))
        if lacks_interest and old:
            accrued = fen(old.value * old.interest_share * proposed.quantity / old.quantity)
            proposed = proposed._replace(accrued_interest=accrued)
        proposed = proposed._replace(settlement_date=date.min)
    after, others = _with(reader, before, [proposed]), _others(reader, calendar)
    shortfall = _overdrawn(after, total(after.clearing.values()))
    # Money that the fund does not have is a debt, and not an asset below zero.
    before, after = (replace(each, total_assets=each.total_assets + _overdrawn(each)) for each in (before, after))
    siblings = [Measurer(replace(each, deals=())) for each in others or ()]

    def judged(portfolio: Portfolio) -> list[Result]:
        fund = Measurer(portfolio)
        return judge_all(reader.terms, fund, None if others is None else Pool([fund, *siblings]))

    earlier = {(heading.key, row.key): row for heading, row in each_row(judged(before))}
    effects = [Effect(heading, earlier.get((heading.key, row.key)), row) for heading, row in each_row(judged(after))]
    is_purchase = isinstance(proposed, building.Placement) or proposed.side == "buy"
    touched = [effect for effect in effects if _is_touched(effect, is_purchase=is_purchase)]
    return WhatIf(closed.date, len(pending), sorted(touched, key=lambda effect: RANK[effect.verdict]), shortfall)


def _is_touched(effect: Effect, *, is_purchase: bool) -> bool:
    before, after = effect.before, effect.after
    if notes.WAITING in after.notes:
        return is_purchase and after.status == NO_DATA
    is_same = before and (before.status, before.numerator, before.codes) == (after.status, after.numerator, after.codes)
    return effect.is_caused or not (is_same or (after.numerator is None and after.status != NO_DATA))


def try_limit(mandate: Mandate, limit: Limit, first: date | None, last: date | None) -> list[tuple[date, Result]]:
    """As if it had bound from the fund's first day: a build-up period would hide what the trial is to show."""
    calendar, days = funds.calendar(), books.days(books.book_of(mandate))
    days = days.filter(date__range=(first, last)) if first and last else days.none()
    if not 0 < days.count() <= MOST_DAYS:
        raise Refusal(msg("Choose from 1 to {count} closed days.", count=MOST_DAYS))
    found = []
    for day in days:
        reader = Reader(day, calendar)
        fund = Measurer(replace(reader.portfolio(), is_building_up=False))
        others = _others(reader, calendar) if limit.across == "manager" else None
        pool = None if others is None else Pool([fund, *map(Measurer, others)])
        heading = Heading.of_limit(limit, reader.terms.supervision.warning_margin)
        found.append((day.date, judge(limit, heading, fund, pool)))
    return found
