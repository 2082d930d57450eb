"""From finding an error to making it good. The books are put right as ever, by a correction and its replay."""

from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from typing import Any

from django.db.models import QuerySet

from accounts.books import cash
from accounts.books import selectors as books
from accounts.books import services as posting
from accounts.books.models import Payment
from custody.access.models import User
from custody.access.roles import Ability
from custody.audit import seals
from custody.core.dates import business_today, require_order
from custody.core.messages import Message, Refusal, msg
from custody.core.money import ZERO, round_to
from custody.workflows import history
from custody.workflows.forms import DatedForm, ReasonForm
from custody.workflows.payloads import encode
from custody.workflows.steps import Act, Facts, Step, at
from funds.duties import calendar
from funds.duties import services as duties
from funds.registry import selectors as funds
from funds.registry.models import Mandate
from funds.registry.workflows import FundRecords
from reporting.naverrors import forms, papers, rules, selectors
from reporting.naverrors.models import NavError
from reporting.periodic import issuing
from reporting.periodic.forms import FilingForm
from reporting.periodic.selectors import issue_data, visible_issues

EVENT, PAGE = "nav_error.changed", "fund_nav_errors"
MANAGERS, CUSTODIANS, Status = Ability.SEND_REPORTS, Ability.KEEP_BOOKS, NavError.Status
#: Other income.
_RECEIVED = "6302"
SUMS = {
    "fund_loss": msg("Loss to the fund"),
    "holders_loss": msg("Loss to holders"),
    "manager": msg("Borne by the manager"),
    "custodian": msg("Borne by the custodian"),
    "excused": msg("Borne by neither"),
}


class NavErrors(FundRecords[NavError]):
    name, tab, ability = "nav-errors", PAGE, Ability.READ_REPORTS
    filters = {"fund": "mandate__fund__code", "status": "status"}

    def visible(self, user: User) -> QuerySet[NavError]:
        return selectors.visible(user)

    def data(self, user: User, target: NavError) -> dict[str, Any]:
        names = ("id", "reference", "status", "first", "last", "found_on", "origin", "cause")
        return {name: getattr(target, name) for name in names} | {"fund": target.mandate.fund.code}

    def details(self, user: User, target: NavError) -> dict[str, Any]:
        dates = ("assessed_on", "agreed_on", "reported_on", "announced_on", "settled_on")
        return {
            **{name: getattr(target, name) for name in dates},
            "days": [{n: v for n, v in row._asdict().items() if n != "figures"} for row in selectors.shown(target)],
            "division": target.division._asdict() if target.assessed else None,
            "issued": [issue_data(each) for each in visible_issues(user).filter(topic=target.topic).order_by("pk")],
            "history": history.data(self.taken(target)),
        }


NAV_ERRORS = NavErrors()


def _change(act: Act[Any], found: NavError, news: Message, **fields: object) -> None:
    for name, value in fields.items():
        setattr(found, name, value)
    found.save()
    mandate, link = found.mandate, found.get_absolute_url()
    seals.seal(act.actor, EVENT, mandate.scope, found)
    message = msg("{fund}, {report}: {news}", fund=mandate, report=found.title, news=news)
    duties.tell_other_side(act.actor, mandate, found.topic, message, link, mail_to=(MANAGERS, CUSTODIANS))
    calendar.refresh(act.actor, mandate)


def _check_opening(act: Act[Mandate]) -> None:
    mandate, first, last = act.target, act["first"], act["last"]
    require_order(first, last)
    require_order(last, act["found_on"])
    if not books.book_of(mandate).reviews.filter(date__range=(first, last)).exclude(table=None).exists():
        raise Refusal(msg("The manager has sent no valuation table from {first} to {last}.", first=first, last=last))
    manager = funds.manager_on(mandate, first)
    if manager != funds.manager_on(mandate, last) or not (
        act.maker.is_custodian or manager.organisation == act.maker.employer
    ):
        raise Refusal(msg("The days must lie in one manager's own period."))
    unassessed = selectors.standing(mandate).filter(status=Status.OPEN, first__lte=last, last__gte=first)
    if other := unassessed.first():
        raise Refusal(msg("{name} covers some of those days, and is still being worked out.", name=other.title))


def _open(act: Act[Mandate]) -> NavError:
    stated = {name: act[name] for name in forms.ErrorForm.base_fields}
    found = NavError(mandate=act.target, manager=funds.manager_on(act.target, act["first"]), **stated)
    _change(act, found, msg("a published NAV is thought to be wrong."))
    return found


def _worked_out(act: Act[NavError]) -> tuple[list[rules.Row], Decimal]:
    found = act.target
    if selectors.awaits_replay(found):
        raise Refusal(msg("The custodian's books are not yet closed through {day}.", day=found.last))
    if not (rows := selectors.rows_of(found, act["origin"])):
        raise Refusal(msg("The books agree with what was published. Correct them first, or withdraw the error."))
    share = rules.share_by_fees(funds.terms_of(found.mandate)(found.first))
    if share is None and (share := act["share"]) is None and rules.needs_share(rows):
        raise Refusal(msg("Both sides were wrong, and the terms give no shares. State the custodian's."))
    return rows, round_to(share or ZERO, 12)


def _sums(divided: rules.Division) -> Iterator[tuple[Message, object]]:
    return ((label, getattr(divided, name)) for name, label in SUMS.items())


def _check_assessment(act: Act[NavError]) -> Facts:
    rows, share = _worked_out(act)
    yield from _sums(rules.divide(rows, share))
    yield from issuing.facts(act, act.target.mandate, papers.assessment(act.target, rows, act["origin"], share))


def _assess(act: Act[NavError]) -> None:
    found, (rows, share) = act.target, _worked_out(act)
    paper, day = papers.assessment(found, rows, act["origin"], share), rows[-1].date
    filing = {"category": "review_confirmation", "subject": found.topic, "manager": found.manager}
    issuing.issue_about(
        act, found.mandate, found.topic, paper, books.closed_day(books.book_of(found.mandate), day), filing
    )
    fixed = {"assessment": encode(rows), "custodian_share": share, "origin": act["origin"]}
    news = msg("the custodian has assessed the loss.")
    _change(act, found, news, status=Status.ASSESSED, assessed_on=business_today(), agreed_on=None, **fixed)


def _check_standing(act: Act[NavError]) -> Facts:
    """A late confirmation or a further correction changes the loss."""
    if selectors.awaits_replay(act.target) or selectors.rows_of(act.target) != act.target.assessed:
        raise Refusal(msg("The books have changed since the assessment. The custodian must assess it again."))
    return _sums(act.target.division)


def _agree(act: Act[NavError]) -> None:
    _change(act, act.target, msg("the manager agrees."), status=Status.AGREED, agreed_on=business_today())


def _dispute(act: Act[NavError]) -> None:
    issuing.supersede(act.target.mandate, act.target.topic)
    news = msg("the manager disputes the assessment: {reason}", reason=act["reason"])
    _change(act, act.target, news, status=Status.OPEN, assessment=None, assessed_on=None)


def _check_date(act: Act[NavError]) -> None:
    require_order(act.target.found_on, act["day"])


def _record(field: str, news: Message, act: Act[NavError]) -> None:
    _change(act, act.target, news, **{field: act["day"]})


def _check_settlement(act: Act[NavError]) -> Facts:
    found, grade = act.target, rules.gravest(act.target.assessed)
    _check_date(act)
    if (grade and not found.reported_on) or (grade == "announce" and not found.announced_on):
        clause = funds.terms_of(found.mandate)(found.first).review.error_clause
        reason = msg("An error of this size must first be reported, and from the higher threshold announced.")
        raise Refusal(msg("{reason} See {clause}.", reason=reason, clause=clause.number) if clause else reason)
    return [*_check_standing(act), (msg("Booked as received by the fund"), found.division.owed_to_fund)]


def _settle(act: Act[NavError]) -> None:
    found = act.target
    if amount := found.division.owed_to_fund:
        named = {
            "kind": cash.COMPENSATION,
            "origin": cash.COMPENSATION,
            "reference": act["reference"] or found.reference,
        }
        posting.record_payments(found.mandate, act["day"], [Payment(account=_RECEIVED, amount=-amount, **named)])
    _change(act, found, msg("the loss has been made good."), status=Status.SETTLED, settled_on=act["day"])


def _withdraw(act: Act[NavError]) -> None:
    issuing.supersede(act.target.mandate, act.target.topic)
    _change(act, act.target, msg("it is withdrawn."), status=Status.WITHDRAWN)


def _lacks(field: str, found: NavError) -> bool:
    return found.status not in (Status.WITHDRAWN, Status.SETTLED) and not getattr(found, field)


FUND_STEPS: list[Step[Mandate]] = [
    Step(
        "open_nav_error",
        msg("Record a valuation error"),
        Ability.SEND_FILES,
        _open,
        forms.ErrorForm,
        _check_opening,
        lambda mandate: mandate.fund.is_effective,
        intro=msg("For a NAV that has been published. If the custodian's books were wrong too, correct them as well."),
        place=PAGE,
    )
]
STEPS: list[Step[NavError]] = [
    Step(
        "assess",
        msg("Assess the loss"),
        CUSTODIANS,
        _assess,
        forms.AssessmentForm,
        _check_assessment,
        at(Status.OPEN, Status.ASSESSED, Status.AGREED),
        intro=msg(
            "Load the registrar's confirmations for these days first. The written assessment goes to the manager."
        ),
    ),
    Step("agree", msg("Agree the assessment"), MANAGERS, _agree, check=_check_standing, when=at(Status.ASSESSED)),
    Step("dispute", msg("Dispute the assessment"), MANAGERS, _dispute, ReasonForm, when=at(Status.ASSESSED)),
    Step(
        "report",
        msg("Record the filing with the regulator"),
        MANAGERS,
        partial(_record, "reported_on", msg("it has been reported to the regulator.")),
        FilingForm,
        _check_date,
        partial(_lacks, "reported_on"),
    ),
    Step(
        "announce",
        msg("Record the announcement"),
        MANAGERS,
        partial(_record, "announced_on", msg("it has been announced.")),
        DatedForm,
        _check_date,
        partial(_lacks, "announced_on"),
    ),
    Step(
        "settle",
        msg("Record that it was made good"),
        CUSTODIANS,
        _settle,
        forms.SettlementForm,
        _check_settlement,
        at(Status.AGREED),
        intro=msg("Once the holders have been paid, and the fund's part has reached its account."),
    ),
    Step("withdraw", msg("Withdraw"), CUSTODIANS, _withdraw, ReasonForm, when=at(Status.OPEN, Status.ASSESSED)),
]
