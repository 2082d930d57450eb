"""The top ten holders' share: the manager's daily report, and the alarm when it is late."""

from collections.abc import Callable
from datetime import date

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from accounts.books import selectors as books
from accounts.money import selectors
from custody.access.actors import System
from custody.access.roles import Ability, Side
from custody.core.dates import DAY, business_now, business_today
from custody.core.deadlines import last_working_day
from custody.core.messages import Refusal, msg
from custody.portal.forms import PercentField
from custody.workflows.forms import DatedForm
from custody.workflows.steps import Act, Step
from funds.duties import calendar
from funds.duties import services as duties
from funds.registry import selectors as funds
from funds.registry import services as registry
from funds.registry.models import EFFECTIVE_STAGES, Mandate

#: Each is told of the fund and the day that a report is for, with the fund's lock held.
on_reported: list[Callable[[Mandate, date], None]] = []


class ReportForm(DatedForm):
    percent = PercentField(label=_("The top ten holders' share, %"), min_value=0, max_value=100, decimal_places=4)

    def fit(self) -> None:
        self.fields["day"].initial = last_working_day(funds.calendar(), business_today() - DAY)


def _topic(mandate: Mandate, day: date) -> str:
    return f"top-ten:{mandate.pk}:{day}"


def _check(act: Act[Mandate]) -> None:
    mandate, day = act.target, act["day"]
    if day < mandate.start:
        raise Refusal(msg("The books take nothing before {day}.", day=mandate.start))
    if not funds.calendar().is_trading_day(day):
        raise Refusal(msg("{day} is not a trading day.", day=day))
    if not act.maker.is_custodian and funds.manager_on(mandate, day).organisation != act.maker.employer:
        raise Refusal(msg("That day is outside your organisation's period with the fund."))


def _report(act: Act[Mandate]) -> None:
    mandate, day = act.target, act["day"]
    mandate.concentrations.create(date=day, percent=act["percent"], sender=act.maker)
    duties.clear_alarms(act.actor, _topic(mandate, day))
    for listener in on_reported:
        listener(mandate, day)
    calendar.refresh(act.actor, mandate)


REPORT = Step[Mandate](
    "report_top_ten",
    msg("Report the top ten holders' share"),
    Ability.SEND_REGISTERS,
    _report,
    ReportForm,
    _check,
    lambda mandate: mandate.fund.is_effective and selectors.is_money_fund(mandate),
    four_eyes=False,
    intro=msg("As it stood at the end of a trading day. A second report of the same day corrects the first."),
    place="concentration",
)


def chase() -> None:
    """Alarms both sides once the hour has passed with no report of the last trading day."""
    days, today = funds.calendar(), business_today()
    day = last_working_day(days, today - DAY)
    running = Mandate.objects.filter(side=Side.CUSTODIAN, fund__stage__in=EFFECTIVE_STAGES, fund__ended=None)
    for mandate in running.filter(start__lte=day, end__gte=today).select_related("fund"):
        rules = funds.terms_of(mandate)(day).money
        if rules and business_now() > selectors.top_ten_due(rules, day, days):
            _chase(mandate, day, rules.top_ten_by)


@transaction.atomic
def _chase(mandate: Mandate, day: date, hour: str) -> None:
    registry.lock_fund(mandate)
    if mandate.concentrations.filter(date=day).exists() or day < books.first_bookable(books.book_of(mandate)):
        return
    message = msg("{fund}: the top ten holders' share of {day} was due at {hour}.", fund=mandate, day=day, hour=hour)
    scopes, link = [mandate.scope, funds.current_manager(mandate).scope], mandate.url("concentration")
    topic, told = _topic(mandate, day), Ability.READ_REGISTERS
    duties.notify(System.SCHEDULER, scopes, topic, "late", message, link, alarm=True, ability=told)
