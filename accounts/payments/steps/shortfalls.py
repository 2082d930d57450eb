"""What people do about an overdraft or an oversale."""

from decimal import Decimal
from typing import Any

from django.db.models import F, QuerySet
from django.utils import timezone

from accounts.payments import review, shortfalls
from accounts.payments.forms import settlement as forms
from accounts.payments.forms.instructions import EvidenceForm
from accounts.payments.models import Shortfall
from accounts.payments.rules import collateral, timing
from accounts.payments.steps.sending import is_running, require_manager
from custody.access.models import User
from custody.access.roles import Ability
from custody.core.dates import require_order
from custody.core.digests import jsonable
from custody.core.messages import Message, Refusal, msg
from custody.workflows.steps import Act, Facts, Step, at
from funds.archive import documents
from funds.market.selectors import Directory
from funds.registry import selectors as funds
from funds.registry.models import Mandate
from funds.registry.workflows import FundRecords

Kind, Status = Shortfall.Kind, Shortfall.Status
Of = Act[Shortfall]


class Shortfalls(FundRecords[Shortfall]):
    name, tab, ability = "shortfalls", "settlement", Ability.READ_PAYMENTS
    filters = {"fund": "mandate__fund__code", "kind": "kind", "status": "status"}

    def visible(self, user: User) -> QuerySet[Shortfall]:
        found = Shortfall.objects.filter(mandate__in=funds.visible_mandates(user, past=True)).alias(
            date=F("trade_date")
        )
        return found.filter(funds.in_own_period(user, "mandate")).select_related("mandate__fund")

    def label(self, target: Shortfall) -> Message:
        return msg("{fund}, shortfall {name}", fund=target.mandate, name=target.reference)

    def data(self, user: User, target: Shortfall) -> dict[str, Any]:
        names = ("id", "kind", "reference", "trade_date", "status", "amount", "quantity", "due_at", "collateral")
        facts = {"fund": target.mandate.fund.code, "security": target.security or None, "ended_on": target.ended_on}
        return {name: getattr(target, name) for name in names} | facts


SHORTFALLS = Shortfalls()


def _needs_collateral(shortfall: Shortfall) -> bool:
    return shortfall.kind == Kind.OVERDRAFT and shortfall.status in (Status.DEFAULT, Status.SECURED)


def _valued(act: Of) -> tuple[dict[str, Decimal], Decimal]:
    chosen = collateral.read(act["securities"])
    return chosen, collateral.value(chosen, *shortfalls.pledgeable(act.target))


def _may_freeze(act: Of) -> Facts:
    if not act.maker.is_custodian:
        require_manager(act.maker, act.target.mandate)
    needed = collateral.needed(act.target.amount, shortfalls.rule_of(act.target).collateral_percent)
    if (worth := _valued(act)[1]) < needed:
        facts = {"worth": f"{worth:,f}", "needed": f"{needed:,f}"}
        raise Refusal(msg("At the last trading day's closes they are worth {worth}, and {needed} is needed.", **facts))
    return [(msg("Worth"), worth), (msg("Needed"), needed)]


def _freeze(act: Of) -> None:
    chosen, worth = _valued(act)
    act.target.collateral = jsonable(chosen)
    news = msg(
        "Securities worth {worth} are frozen against the overdraft ({codes}). They may be sold after {time}.",
        worth=f"{worth:,f}",
        codes=", ".join(chosen),
        time=timing.shown(shortfalls.disposal_from(act.target)),
    )
    shortfalls.move(act.actor, act.target, Status.SECURED, news)


def _may_dispose(act: Of) -> None:
    allowed = shortfalls.disposal_from(act.target)
    if timezone.now() <= allowed or act["day"] < timing.day_of(allowed):
        raise Refusal(msg("The manager has until {time} to top up.", time=timing.shown(allowed)))


def _dispose(act: Of) -> None:
    facts = {"day": act["day"], "amount": f"{act['proceeds']:,f}"}
    news = msg("The collateral was sold on {day} for {amount}, which goes first to the settlement.", **facts)
    shortfalls.move(act.actor, act.target, Status.DISPOSED, news)


def _make_good(act: Of) -> None:
    shortfalls.make_good(act.actor, act.target, act["day"])
    review.request(act.target.mandate)


def _security(act: Act[Mandate]) -> str:
    return Directory(act.target.organisation).find(act["security"]).security


def _may_report(act: Act[Mandate]) -> Facts:
    if act.target.shortfalls.filter(kind=Kind.OVERSALE, reference=act["reference"]).exists():
        raise Refusal(msg("That oversale is already recorded."))
    return [(msg("Security"), _security(act))]


def _report(act: Act[Mandate]) -> Shortfall:
    facts = act["reference"], act["day"], _security(act), act["quantity"], act["proceeds"]
    shortfall = shortfalls.report_oversale(act.actor, act.target, *facts)
    documents.file(act.maker, act.target, "correspondence", act["notice"], subject=shortfall.topic)
    return shortfall


_SETTLE = Ability.SETTLE
REPORT = Step[Mandate](
    "report_oversale",
    msg("Record an oversale"),
    _SETTLE,
    _report,
    forms.OversaleForm,
    _may_report,
    is_running,
    intro=msg("For one that the depository has confirmed. Its trade can then be loaded, though it sells too much."),
    place="settlement",
)
STEPS: list[Step[Shortfall]] = [
    Step(
        "designate",
        msg("Designate collateral"),
        Ability.SEND_INSTRUCTIONS,
        _freeze,
        forms.CollateralForm,
        _may_freeze,
        lambda each: _needs_collateral(each) and not each.collateral,
    ),
    Step(
        "freeze",
        msg("Choose collateral"),
        _SETTLE,
        _freeze,
        forms.CollateralForm,
        _may_freeze,
        _needs_collateral,
        intro=msg("Where the manager has designated none, or too little. Ask the depository to freeze it."),
    ),
    Step(
        "dispose",
        msg("Record the collateral's sale"),
        _SETTLE,
        _dispose,
        forms.DisposalForm,
        _may_dispose,
        at(Status.SECURED),
        intro=msg("The sale reaches the books with the day's trades."),
    ),
    Step(
        "make_good",
        msg("Record that it is made good"),
        _SETTLE,
        _make_good,
        EvidenceForm,
        lambda act: require_order(act.target.trade_date, act["day"]),
        lambda each: each.kind == Kind.OVERSALE and not each.ended_on,
    ),
]
