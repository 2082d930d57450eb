"""Whether a plan keeps to the terms, and whether the registrar has carried it out. Nothing is rounded to compare."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import ROUND_DOWN, ROUND_UP, Decimal
from typing import NamedTuple

from accounts.books.engine.state import ClassNav
from custody.core.calendars import Calendar
from custody.core.deadlines import due_after
from custody.core.messages import Message, msg
from custody.core.money import ZERO, fen, round_to, total
from funds.terms import Clause
from funds.terms.distributions import Distributions
from funds.terms.parts import percent
from reporting.periodic.rules.classes import distributable

KEPT, DOUBT, FORBIDDEN = "kept", "doubt", "forbidden"
VERDICTS = {KEPT: msg("Complies"), DOUBT: msg("Needs a reason"), FORBIDDEN: msg("Forbidden")}
_PAR, _FEN, _PLACE = Decimal(1), Decimal("0.01"), Decimal("0.0001")


class Plan(NamedTuple):
    base_date: date
    record_date: date
    ex_date: date
    pay_date: date
    #: By class, as is the distributable profit that the manager states.
    per_unit: Mapping[str, Decimal]
    stated_profit: Mapping[str, Decimal]
    is_partial: bool = False


class Standing(NamedTuple):
    """What the custodian's record says."""

    #: On the base date.
    navs: Mapping[str, ClassNav]
    is_signed: bool
    #: The fund's other plans that stand or are under review.
    others: Sequence[Plan] = ()
    #: The first and last day of the one that holds the payment date.
    open_period: tuple[date, date] | None = None
    #: What a unit of each class realised in the closed period before it. None where the books cannot tell.
    realised: Mapping[str, Decimal] | None = None


class Check(NamedTuple):
    name: str
    rule: Message
    verdict: str
    clause: Clause | None = None
    share_class: str = ""
    planned: object = None
    #: What it is held against. It may be one of the custodian's figures.
    bound: object = None

    @property
    def problem(self) -> Message:
        """It gives none of the custodian's figures away."""
        rule = msg("{rule} (class {name})", rule=self.rule, name=self.share_class) if self.share_class else self.rule
        if self.clause is None:
            return msg("The plan does not meet this rule: {rule}.", rule=rule)
        return msg("The plan does not meet clause {clause}: {rule}.", clause=self.clause.number, rule=rule)


def _verdict(holds: bool, otherwise: str = FORBIDDEN) -> str:
    return KEPT if holds else otherwise


def _per_ten(per_unit: Decimal, rounding: str = ROUND_DOWN) -> Decimal:
    """A bound is shown as the nearest plan that keeps to it."""
    return (10 * per_unit).quantize(_PLACE, rounding)


def check(plan: Plan, rules: Distributions, standing: Standing, calendar: Calendar) -> list[Check]:
    """Each class of the plan must have units on the base date."""
    signed = msg("The base date's NAV is signed off")
    found = [Check("signed", signed, _verdict(standing.is_signed, DOUBT), rules.review_clause, "", plan.base_date)]
    if rules.open_periods_only:
        period = standing.open_period and " ~ ".join(map(str, standing.open_period))
        rule = msg("The payment date is in an open period")
        found.append(Check("open_period", rule, _verdict(bool(period)), rules.clause, "", plan.pay_date, period))
    if rules.paid_within:
        last = due_after(calendar, plan.base_date, rules.paid_within, "working_days").date
        rule = msg("It is paid within {count} working days of the base date", count=rules.paid_within)
        found.append(
            Check("paid", rule, _verdict(plan.pay_date <= last), rules.payment_clause, "", plan.pay_date, last)
        )
    for name in plan.per_unit:
        found += (each._replace(share_class=name) for each in _of_class(plan, rules, standing, name))
    return found


def _of_class(plan: Plan, rules: Distributions, standing: Standing, name: str) -> Iterator[Check]:
    nav, rate, others = standing.navs[name], plan.per_unit[name], [p for p in standing.others if name in p.per_unit]
    # Another plan that has not gone ex by the base date has a claim on the same profit.
    promised = total(other.per_unit[name] for other in others if other.ex_date > plan.base_date)
    profit, stated = distributable(nav), plan.stated_profit[name]
    room, left = profit / nav.units - promised, (nav.unit_nav or ZERO) - promised - rate
    planned, clause = _per_ten(rate), rules.profit_clause or rules.clause

    rule = msg("The distributable profit is the custodian's")
    yield Check("profit", rule, _verdict(stated == profit, DOUBT), clause, "", stated, profit)
    rule = msg("Ten units get no more than their distributable profit")
    yield Check("distributable", rule, _verdict(rate <= room), clause, "", planned, _per_ten(room))
    rule = msg("The unit NAV is left at par or above")
    yield Check("par", rule, _verdict(left >= _PAR), rules.clause or clause, "", None, round_to(left, 5))
    if rules.most_a_year:
        count = 1 + sum(other.ex_date.year == plan.ex_date.year for other in others)
        rule = msg("At most {count} distributions are made in a year", count=rules.most_a_year)
        yield Check("count", rule, _verdict(count <= rules.most_a_year), rules.clause, "", count, rules.most_a_year)
    if rules.least_share:
        least = max(room * rules.least_share / 100, ZERO)
        rule = msg("Ten units get at least {rate}% of their distributable profit", rate=percent(rules.least_share))
        yield Check("share", rule, _verdict(rate >= least), rules.clause, "", planned, _per_ten(least, ROUND_UP))
    if rules.least_of_closed_period and standing.open_period:
        first, last = standing.open_period
        made = total(other.per_unit[name] for other in others if first <= other.pay_date <= last)
        share = percent(rules.least_of_closed_period)
        rule = msg("The open period pays at least {rate}% of the closed period's realised income", rate=share)
        if standing.realised is None:
            yield Check("closed_period", rule, DOUBT, rules.clause, "", _per_ten(made + rate))
            return
        least = owed_of_closed_period(rules, standing.realised.get(name, ZERO), made + room)
        verdict = _verdict(made + rate >= least, DOUBT if plan.is_partial else FORBIDDEN)
        yield Check("closed_period", rule, verdict, rules.clause, "", _per_ten(made + rate), _per_ten(least, ROUND_UP))


def owed_of_closed_period(rules: Distributions, realised: Decimal, room: Decimal) -> Decimal:
    """For a unit. No more is owed than the largest plan that could be made."""
    return max(min(realised * (rules.least_of_closed_period or ZERO) / 100, _per_ten(room) / 10), ZERO)


def amount_faults(name: str, declared: Decimal, allotted: Decimal, accounts: int) -> Iterator[Message]:
    """The registrar rounds each account by itself, which moves the total by less than a fen for each."""
    if abs(allotted - declared) > accounts * _FEN:
        yield msg(
            "Class {name}: cash and reinvestment come to {allotted}, but the plan comes to {declared}. "
            "Rounding {count} accounts cannot explain that.",
            name=name,
            allotted=f"{allotted:,f}",
            declared=f"{declared:,f}",
            count=accounts,
        )


def unit_faults(
    name: str, reinvested: Decimal, units: Decimal, nav: Decimal | None, accounts: int
) -> Iterator[Message]:
    """Reinvestment bears no fee."""
    is_priced = nav and abs(units - fen(reinvested / nav)) <= accounts * _FEN
    if bool(units) != bool(reinvested) or (reinvested and not is_priced):
        yield msg(
            "Class {name}: {units} units are not what {amount} buys at the NAV of the day of reinvestment.",
            name=name,
            units=f"{units:,f}",
            amount=f"{reinvested:,f}",
        )
