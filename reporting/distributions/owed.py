"""The duties of both sides that distributions bring."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from functools import partial

from custody.access.roles import Ability, Side
from custody.core.dates import DAY, business_today
from custody.core.deadlines import due_after, last_working_day
from custody.core.messages import Message, msg
from custody.core.money import ZERO
from funds.duties.calendar import Owed
from funds.duties.selectors import SETTLED
from funds.registry import selectors as funds
from funds.registry.models import Mandate, OpenPeriod
from funds.terms import Clause
from funds.terms.distributions import Distributions
from reporting.distributions import rules, selectors
from reporting.distributions.changing import CUSTODIANS, MANAGERS
from reporting.distributions.models import Distribution
from reporting.periodic.rules.classes import distributable

Status = Distribution.Status
MINIMUM = "distribution_minimum"


def owed(mandate: Mandate) -> Iterator[Owed]:
    if not mandate.fund.is_effective:
        return
    found = mandate.distributions.exclude(status__in=(Status.WITHDRAWN, Status.EARLIER)).order_by("pk")
    plans, terms_on = list(found.prefetch_related("parts")), funds.terms_of(mandate)
    for each in plans:
        yield from _of_plan(each, terms_on(each.ex_date).distributions)
    settled = mandate.duties.filter(SETTLED, kind=MINIMUM).values("arises")
    begun = mandate.fund.open_periods.filter(first__range=(mandate.start, min(business_today(), mandate.end)))
    for period in begun.exclude(first__in=settled):
        yield from _minimum(mandate, period, terms_on(period.first).distributions, plans)


def _duty(
    found: Distribution,
    kind: str,
    title: Message,
    ability: Ability,
    clause: Clause | None,
    dates: tuple[date, date, date | None],
) -> Owed:
    arises, due, done = dates
    side = Side.CUSTODIAN if ability == CUSTODIANS else Side.MANAGER
    title, link = msg("{subject}: {news}", subject=found.title, news=title), found.get_absolute_url()
    due = max(due, arises)
    return Owed(f"distribution_{kind}", f"D{found.pk}", side, title, arises, due, clause, link, done, ability=ability)


def _of_plan(found: Distribution, agreed: Distributions) -> Iterator[Owed]:
    duty, calendar, today = partial(_duty, found), funds.calendar(), business_today()
    review, payment = agreed.review_clause, agreed.payment_clause
    eve = last_working_day(calendar, found.record_date - DAY)
    yield duty("review", msg("Review the plan"), CUSTODIANS, review, (found.received_on, eve, found.reviewed_on))
    if found.status not in Distribution.IN_FORCE or not found.reviewed_on:
        return
    dates = found.filed_on or found.reviewed_on, found.record_date, found.announced_on
    yield duty("announcement", msg("Announce the plan"), MANAGERS, review, dates)
    if found.ex_date <= today:
        dates = found.ex_date, found.pay_date, found.accepted_on or found.offered_on
        yield duty("result", msg("Send the registrar's result"), MANAGERS, payment, dates)
    if found.offered_on:
        dates = (
            found.offered_on,
            found.pay_date,
            None if found.offer else max(found.accepted_on or today, found.offered_on),
        )
        yield duty("acceptance", msg("Accept the registrar's result"), CUSTODIANS, payment, dates)
    if found.accepted_on and any(part.cash for part in found.parts.all()):
        dates = found.accepted_on, found.pay_date, selectors.paid_on(found)
        yield duty("payment", msg("Have the cash paid"), Ability.SEND_INSTRUCTIONS, payment, dates)
    if found.priced_on <= today and (found.awaits_units or found.units_from):
        dates = found.priced_on, due_after(calendar, found.priced_on, 1, "working_days").date, found.units_from
        yield duty("units", msg("Send the units that were bought"), MANAGERS, payment, dates)


def _minimum(
    mandate: Mandate, period: OpenPeriod, agreed: Distributions, plans: Sequence[Distribution]
) -> Iterator[Owed]:
    """It is met by plans that have been carried out, and so is final."""
    end = selectors.closed_period_end(mandate, period) if agreed.least_of_closed_period else None
    if end is None or (realised := selectors.realised_before(mandate, period)) is None:
        return
    navs, left, done = end.state.classes, dict[str, Decimal](), None
    for name, earned in realised.items():
        left[name] = rules.owed_of_closed_period(agreed, earned, distributable(navs[name]) / navs[name].units)
    if not any(left.values()):
        return
    for each in plans:
        if each.accepted_on and period.first <= each.pay_date <= period.last:
            left = {name: owed - each.plan.per_unit.get(name, ZERO) for name, owed in left.items()}
            done = done or (each.accepted_on if max(left.values()) <= 0 else None)
    title = msg("Distribute the closed period's income in the open period from {day}", day=period.first)
    link, dates = mandate.url("fund_distributions"), (period.first, period.last)
    yield Owed(MINIMUM, str(period.first), Side.MANAGER, title, *dates, agreed.clause, link, done, ability=MANAGERS)


def called_off(mandate: Mandate) -> Iterator[tuple[str, date]]:
    dates = mandate.distributions.exclude(announced_on=None).values_list("record_date", flat=True)
    return (("distribution", day) for day in dates.difference(dates.exclude(status=Distribution.Status.WITHDRAWN)))
