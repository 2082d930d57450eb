"""A plan, from the manager's proposal through the custodian's review to its announcement."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from functools import partial

from accounts.books import selectors as books
from accounts.valuation.models import SignOff
from custody.core.dates import business_today, require_order
from custody.core.messages import Message, Refusal, msg, refuse_any
from custody.workflows.forms import ReasonForm
from custody.workflows.steps import Act, Facts, Step, at
from funds.archive import documents
from funds.holders import services as registers
from funds.registry import selectors as funds
from funds.registry.models import Mandate
from reporting.distributions import forms, papers, rules, selectors
from reporting.distributions.changing import CUSTODIANS, MANAGERS, change, reopen, reopening
from reporting.distributions.models import Distribution
from reporting.periodic import issuing
from reporting.periodic.forms import FilingForm

Status = Distribution.Status


def _rates(act: Act[Mandate]) -> dict[str, Decimal]:
    given = {name: act[f"per_ten_{name}"] for name in funds.latest_terms(act.target).classes}
    if not any(given.values()):
        raise Refusal(msg("Give the amount for at least one class."))
    return {name: per_ten / 10 for name, per_ten in given.items() if per_ten}


def _plan(act: Act[Mandate]) -> rules.Plan:
    rates = _rates(act)
    stated = {name: act[f"profit_{name}"] for name in rates}
    refuse_any(msg("State the distributable profit of class {name}.", name=n) for n in rates if stated[n] is None)
    dates = act["base_date"], act["record_date"], act["ex_date"] or act["record_date"], act["pay_date"]
    return rules.Plan(*dates, rates, stated, bool(act["is_partial"]))


def _require_free(mandate: Mandate, ex_date: date) -> None:
    if funds.terms_of(mandate)(ex_date).money:
        raise Refusal(msg("A money fund distributes its income every day, and makes no plan."))
    if other := mandate.distributions.filter(ex_date=ex_date).exclude(status=Status.WITHDRAWN).first():
        raise Refusal(msg("{name} has that ex-date. Withdraw it first.", name=other.title))


def _date_faults(mandate: Mandate, plan: rules.Plan) -> Iterator[Message]:
    if not plan.base_date < plan.record_date <= plan.ex_date < plan.pay_date:
        yield msg(
            "The dates must run in order: base date, record date, ex-date, payment. Only the middle two may be one."
        )
    for day in dict.fromkeys((plan.record_date, plan.ex_date, plan.pay_date)):
        if not funds.calendar().is_trading_day(day):
            yield msg("{day} is not a trading day.", day=day)
    if plan.pay_date > min(mandate.end, mandate.fund.ended or date.max):
        yield msg("{day} is outside your period with the fund {code}.", day=plan.pay_date, code=mandate.fund.code)
    if SignOff.objects.filter(comparison__review__book__mandate=mandate, comparison__review__date__gte=plan.ex_date):
        yield msg("The NAV of the ex-date or a later day is signed off already. Choose a later ex-date.")


def _lawful(mandate: Mandate, plan: rules.Plan, own: Distribution | None = None) -> selectors.Review:
    refuse_any(_date_faults(mandate, plan))
    review = selectors.review(mandate, plan, own)
    refuse_any(check.problem for check in review.failing(rules.FORBIDDEN))
    return review


def _check_proposal(act: Act[Mandate]) -> None:
    plan = _plan(act)
    _require_free(act.target, plan.ex_date)
    _lawful(act.target, plan)


def _create(mandate: Mandate, plan: rules.Plan, status: str) -> Distribution:
    found = Distribution.objects.create(
        mandate=mandate,
        manager=funds.current_manager(mandate),
        status=status,
        **{name: getattr(plan, name) for name in ("base_date", "record_date", "ex_date", "pay_date", "is_partial")},
        priced_on=getattr(plan, selectors.terms_for(mandate, plan.ex_date).reinvested_at),
        received_on=business_today(),
    )
    for name, per_unit in plan.per_unit.items():
        found.parts.create(share_class=name, per_unit=per_unit, stated_profit=plan.stated_profit.get(name))
    return found


def _file(act: Act[Mandate] | Act[Distribution], found: Distribution) -> None:
    if act["file"]:
        documents.file(act.actor, found.mandate, "manager_report", act["file"], subject=found.topic)


def _propose(act: Act[Mandate]) -> Distribution:
    found = _create(act.target, _plan(act), Status.PROPOSED)
    _file(act, found)
    change(act, found, msg("the manager has sent the plan for review."))
    return found


def _check_earlier(act: Act[Mandate]) -> None:
    _rates(act)
    _require_free(act.target, act["ex_date"])
    require_order(act.target.fund.effective, act["ex_date"])
    if act["ex_date"] >= (first := books.first_bookable(books.book_of(act.target))):
        raise Refusal(msg("These books begin on {day}. A distribution since then needs a plan.", day=first))


def _record_earlier(act: Act[Mandate]) -> Distribution:
    day = act["ex_date"]
    found = _create(act.target, rules.Plan(day, day, day, day, _rates(act), {}), Status.EARLIER)
    change(act, found, msg("it is recorded as made before the take-on."))
    return found


def _check_confirmation(act: Act[Distribution]) -> Facts:
    found = act.target
    review = _lawful(found.mandate, found.plan, found)
    doubts = [check.problem for check in review.failing(rules.DOUBT)]
    if doubts and not act["reason"]:
        raise Refusal(msg("Give a reason to confirm the plan all the same."), *doubts)
    yield from ((msg("Open matter"), doubt) for doubt in doubts)
    yield from reopening(found, found.ex_date)
    yield from issuing.facts(act, found.mandate, papers.opinion(found, review, "confirmed", act["reason"]))


def _check_dissent(act: Act[Distribution]) -> Facts:
    found = act.target
    review = selectors.review(found.mandate, found.plan, found)
    return issuing.facts(act, found.mandate, papers.opinion(found, review, "dissent", act["reason"]))


def _conclude(opinion: str, act: Act[Distribution]) -> None:
    found = act.target
    review = selectors.review(found.mandate, found.plan, found)
    paper = papers.opinion(found, review, opinion, act["reason"])
    filing = {"category": "review_confirmation", "subject": found.topic}
    issued = issuing.issue_about(act, found.mandate, found.topic, paper, review.day, filing, opinion)
    if opinion == "confirmed":
        reopen(act, found.ex_date)
        status, news = Status.AGREED, msg("the custodian has confirmed it ({number}).", number=issued)
    else:
        status, news = Status.DISSENT, msg("the custodian dissents from it ({number}).", number=issued)
    change(act, found, news, status=status, reviewed_on=found.reviewed_on or business_today())


def _check_filing(act: Act[Distribution]) -> Facts:
    found = act.target
    require_order(found.reviewed_on or found.received_on, act["day"])
    _lawful(found.mandate, found.plan, found)
    return reopening(found, found.ex_date)


def _file_dissent(act: Act[Distribution]) -> None:
    reopen(act, act.target.ex_date)
    news = msg("the custodian has filed its dissent, and the plan may be announced.")
    change(act, act.target, news, status=Status.AGREED, filed_on=act["day"])


def _check_announcement(act: Act[Distribution]) -> None:
    found = act.target
    if act["day"] < (agreed := found.filed_on or found.reviewed_on or found.received_on):
        raise Refusal(msg("A plan is announced after its review, which ended on {day}.", day=agreed))


def _announce(act: Act[Distribution]) -> None:
    found = act.target
    _file(act, found)
    if not found.mandate.record_dates.filter(occasion="distribution", date=found.record_date).exists():
        registers.announce_record_date(act.actor, found.mandate, "distribution", found.record_date)
    change(
        act, found, msg("it was announced on {day}.", day=act["day"]), status=Status.ANNOUNCED, announced_on=act["day"]
    )


def _is_booked(found: Distribution) -> bool:
    return found.status in (Status.AGREED, Status.ANNOUNCED)


def _withdraw(act: Act[Distribution]) -> None:
    found = act.target
    if _is_booked(found):
        reopen(act, found.ex_date)
    issuing.supersede(found.mandate, found.topic)
    change(act, found, msg("it is withdrawn."), status=Status.WITHDRAWN, offer=None)


def _makes_plans(mandate: Mandate) -> bool:
    return mandate.fund.is_effective and not funds.latest_terms(mandate).money


FUND_STEPS = [
    Step[Mandate](
        "propose_distribution",
        msg("Propose a distribution"),
        MANAGERS,
        _propose,
        forms.PlanForm,
        _check_proposal,
        _makes_plans,
        intro=msg("Leave out a class that gets nothing. A plan that the terms forbid is refused."),
        place="fund_distributions",
    ),
    Step[Mandate](
        "record_earlier_distribution",
        msg("Record a distribution from before the take-on"),
        CUSTODIANS,
        _record_earlier,
        forms.EarlierForm,
        _check_earlier,
        lambda mandate: _makes_plans(mandate) and mandate.fund.effective < books.first_bookable(books.book_of(mandate)),
        intro=msg("It counts in the cumulative NAV and in its year's number, and makes no entry."),
        place="fund_distributions",
    ),
]
STEPS = [
    Step[Distribution](
        "confirm",
        msg("Confirm the plan"),
        CUSTODIANS,
        partial(_conclude, "confirmed"),
        forms.ConfirmationForm,
        _check_confirmation,
        at(Status.PROPOSED, Status.DISSENT),
        intro=msg("The written opinion is issued, and the books will go ex on the ex-date."),
    ),
    Step[Distribution](
        "dissent",
        msg("Record a dissent"),
        CUSTODIANS,
        partial(_conclude, "dissent"),
        ReasonForm,
        _check_dissent,
        at(Status.PROPOSED),
    ),
    Step[Distribution](
        "record_filing",
        msg("Record the dissent's filing"),
        CUSTODIANS,
        _file_dissent,
        FilingForm,
        _check_filing,
        lambda d: d.status == Status.DISSENT and selectors.terms_for(d.mandate, d.ex_date).survives_dissent,
        intro=msg("The plan then goes ahead, unless the terms forbid it."),
    ),
    Step[Distribution](
        "announce",
        msg("Record the announcement"),
        MANAGERS,
        _announce,
        forms.AnnouncementForm,
        _check_announcement,
        at(Status.AGREED),
    ),
    Step[Distribution](
        "withdraw", msg("Withdraw"), MANAGERS, _withdraw, ReasonForm, when=at(Status.PROPOSED, Status.DISSENT)
    ),
    Step[Distribution](
        "cancel",
        msg("Cancel the distribution"),
        CUSTODIANS,
        _withdraw,
        ReasonForm,
        lambda act: reopening(act.target, act.target.ex_date) if _is_booked(act.target) else [],
        at(Status.AGREED, Status.ANNOUNCED, Status.EARLIER),
    ),
]
