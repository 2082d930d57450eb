"""From the end of the fund contract to the closing of its books. Each step follows the one before."""

from collections.abc import Callable, Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from accounts.books import inputs
from accounts.books import selectors as books
from accounts.books import services as posting
from accounts.books.engine.records import Line
from accounts.books.models import Flow
from custody.access.models import User
from custody.access.roles import Ability
from custody.core.dates import DAY, add_months, require_order
from custody.core.messages import Message, Refusal, msg, refuse_any
from custody.core.money import ZERO
from custody.workflows.forms import DatedForm, ReasonForm
from custody.workflows.steps import Act, Facts, Step, at
from funds.archive import retention
from funds.archive.models import Document
from funds.registry import selectors as funds
from funds.registry import services as registry
from funds.registry.models import Mandate, Stage
from funds.terms.parts import joined
from funds.terms.succession import Liquidation as Rules
from reporting.succession import estate, forms, obligations, selectors
from reporting.succession.estate import Estate
from reporting.succession.models import Liquidation, Meeting
from reporting.succession.rules import smallness, votes, waterfall
from reporting.succession.workflows import base

_GROUNDS = "《证券投资基金法》第八十条"
_PAPER = "liquidation_paper"
_MEMOS = {"costs": "支付清算费用", "tax": "交纳所欠税款", "debts": "清偿基金债务", "holders": "分配剩余财产"}


class Liquidations(base.Matters[Liquidation]):
    name, model = "liquidations", Liquidation
    fields = (
        *("reason", "ended", "formed_on", "finish_by", "realised_on", "remainder"),
        *("filed_on", "published_on", "paid_out_on"),
    )

    def details(self, user: User, target: Liquidation) -> dict[str, Any]:
        tiers = Estate.of(target.mandate).tiers if target.has_reached("realised") else []
        return super().details(user, target) | {"to_pay": [tier._asdict() for tier in tiers]}


LIQUIDATIONS = Liquidations()


def _rules(case: Liquidation) -> Rules:
    return funds.terms_of(case.mandate)(case.ended).liquidation


def _refuse(case: Liquidation, *reasons: Message) -> None:
    refuse_any(votes.under(_rules(case).cited, reason) for reason in reasons)


def _lacks_ground(mandate: Mandate, reason: str, day: date) -> Message | None:
    if reason == "resolution":
        passed = Meeting.objects.filter(mandate__fund=mandate.fund, matter="terminate", status="passed")
        if not passed.filter(held_on__lte=day).exists():
            return votes.under(_GROUNDS, msg("No meeting had resolved to end the fund by {day}.", day=day))
    if reason == "no_successor" and not any(day >= change.elect_by for change in mandate.changes.filter(outcome="")):
        return votes.under(_GROUNDS, msg("No party had been without a successor for six months by {day}.", day=day))
    if reason == "sponsored" and day < (obligations.failed_as_sponsored(mandate) or date.max):
        fault = msg("The books do not show a sponsored fund below 200 million yuan on its third anniversary.")
        return votes.under(smallness.SPONSORED_CLAUSE, fault)
    return None


def _check_termination(act: Act[Mandate]) -> Facts:
    mandate, day, book = act.target, act["day"], books.book_of(act.target)
    require_order(max(books.first_bookable(book) - DAY, mandate.start, selectors.latest_manager(mandate).start), day)
    if fault := _lacks_ground(mandate, act["reason"], day):
        raise Refusal(fault)
    if late := Flow.objects.current().filter(book=book, application_date__gt=day).first():
        raise Refusal(estate.too_late(late.reference, day))
    reopens = books.closed_through(book) > day
    return [(msg("Reopens {code} from", code=mandate.fund.code), day + DAY)] if reopens else []


def _terminate(act: Act[Mandate]) -> Liquidation:
    """Fees stop with the last day of operation, so any later day that is closed is replayed."""
    mandate, day = act.target, act["day"]
    assert act.approval
    registry.move_to(act.actor, mandate, Stage.LIQUIDATING, ended=day)
    mandate.changes.filter(outcome="").update(outcome="lapsed", successor_key="")
    mandate.meetings.filter(status="called").update(status="cancelled")
    manager = selectors.latest_manager(mandate)
    case = Liquidation.objects.create(mandate=mandate, manager=manager, reason=act["reason"], ended=day)
    if books.closed_through(books.book_of(mandate)) > day:
        posting.reopen(act.approval, mandate, day + DAY)
    base.file(act, case, _PAPER)
    base.update(act, case, msg("the fund contract ended on {day}.", day=day))
    return case


def _move(act: Act[Liquidation], status: str, **fields: object) -> None:
    base.update(act, act.target, Liquidation.STATUSES[status], status=status, **fields)


def _form(act: Act[Liquidation]) -> None:
    months = _rules(act.target).months
    _move(act, "formed", formed_on=act["day"], finish_by=add_months(act["day"], months) if months else None)


def _check_extension(act: Act[Liquidation]) -> None:
    case = act.target
    if not _rules(case).may_extend:
        _refuse(case, msg("The terms allow no extension."))
    if not Estate.of(case.mandate).state.holdings:
        _refuse(case, msg("Only securities that cannot be sold extend the time, and none is held."))
    require_order((case.finish_by or date.min) + DAY, act["day"])


def _extend(act: Act[Liquidation]) -> None:
    base.update(act, act.target, msg("the deadline is now {day}.", day=act["day"]), finish_by=act["day"])


def _realised(case: Liquidation) -> Estate:
    found = Estate.of(case.mandate)
    _refuse(case, *found.unrealised())
    return found


def _check_realisation(act: Act[Liquidation]) -> Facts:
    found = _realised(act.target)
    tiers = waterfall.tiers({**found.balances, waterfall.COSTS_PAYABLE: -act["costs"]}, has_units=True)
    return [(msg("Valuation date"), found.state.date), *((waterfall.TIERS[t.name], t.payable) for t in tiers)]


def _realise(act: Act[Liquidation]) -> None:
    found = _realised(act.target)
    if more := act["costs"] + found.balances.get(waterfall.COSTS_PAYABLE, ZERO):
        lines = [Line(waterfall.COSTS, more), Line(waterfall.COSTS_PAYABLE, -more)]
        found.post(act.approval, found.state.date, "计提清算费用", lines)
    _move(act, "realised", realised_on=found.state.date, remainder=Estate.of(act.target.mandate).tiers[-1].payable)


def _check_report(act: Act[Liquidation]) -> None:
    if act["remainder"] != (ours := act.target.remainder):
        name = msg("Left for the holders")
        fault = msg(
            "{name}: you have {theirs}, and the custodian {ours}.", name=name, theirs=act["remainder"], ours=ours
        )
        _refuse(act.target, fault)


def _report(act: Act[Liquidation]) -> None:
    base.file(act, act.target, _PAPER)
    _move(act, "reported")


def _check_confirmation(act: Act[Liquidation]) -> Facts:
    """Binds the approval to the very report."""
    report = LIQUIDATIONS.last(act.target, "report")
    assert report
    return report.shown.facts


def _opinions(act: Act[Liquidation]) -> None:
    for name in ("audit_report", "legal_opinion"):
        base.file(act, act.target, _PAPER, act[name])
    _move(act, "audited")


def _after(day: Callable[[Liquidation], date | None]) -> Callable[[Act[Liquidation]], None]:
    return lambda act: require_order(day(act.target) or date.max, act["day"])


def _audited_on(case: Liquidation) -> date | None:
    taken = LIQUIDATIONS.last(case, "add_opinions")
    return taken.data["day"] if taken else None


def _payment(act: Act[Liquidation]) -> tuple[Estate, list[Line]]:
    case, found = act.target, _realised(act.target)
    require_order(case.published_on or date.max, act["day"])
    tiers = [tier for tier in found.tiers if tier.is_open]
    if act["tier"] not in [tier.name for tier in tiers]:
        raise Refusal(msg("Nothing is owed for this: {tier}.", tier=waterfall.TIERS[act["tier"]]))
    if (tier := tiers[0]).name != act["tier"]:
        _refuse(case, msg("This must be paid first: {tier}.", tier=waterfall.TIERS[tier.name]))
    if act["amount"] != tier.payable:
        _refuse(case, msg("The books give {amount} for this payment.", amount=tier.payable))
    if tier.name == "holders":
        return found, waterfall.holders_lines(tier.payable, found.state.classes, has_units=found.has_units)
    return found, waterfall.creditors_lines(found.balances, tier)


def _check_payment(act: Act[Liquidation]) -> Facts:
    found, _ = _payment(act)
    if act["tier"] != "holders":
        claims = waterfall.claims(found.balances, act["tier"])
        return [(joined(key.account_name, key.subject), amount) for key, amount in claims.items()]
    shares: dict[str, Decimal] = waterfall.class_shares(act["amount"], found.state.classes)
    facts = [(msg("Class {name}", name=name), share) for name, share in shares.items()]
    return [*facts, (msg("In the report"), act.target.remainder)]


def _pay(act: Act[Liquidation]) -> None:
    case, (found, lines) = act.target, _payment(act)
    found.post(act.approval, act["day"], _MEMOS[act["tier"]], lines)
    base.file(act, case, _PAPER)
    news = msg("{amount} has been paid: {tier}.", amount=act["amount"], tier=waterfall.TIERS[act["tier"]])
    base.update(act, case, news, paid_out_on=case.paid_out_on or (act["day"] if act["tier"] == "holders" else None))


def obstacles_to_winding_up(case: Liquidation) -> Iterator[Message]:
    mandate, found = case.mandate, Estate.of(case.mandate)
    yield from found.unrealised()
    for tier in (tier for tier in found.tiers if tier.is_open):
        yield msg("This must be paid first: {tier}.", tier=waterfall.TIERS[tier.name])
    if waiting := inputs.vouchers(found.book).filter(date__gt=found.state.date).last():
        yield msg("The custodian's books are not yet closed through {day}.", day=waiting.date)
    for account in (account for account in mandate.accounts.order_by("pk") if account.is_live):
        yield msg("An account is not closed: {account}", account=account.kind_name)
    for paper in mandate.papers.filter(status="in"):
        yield msg("{paper} is still in the vault.", paper=paper)


def _check_winding_up(act: Act[Liquidation]) -> None:
    _refuse(act.target, *obstacles_to_winding_up(act.target))
    require_order(books.closed_through(books.book_of(act.target.mandate)), act["day"])


def _wind_up(act: Act[Liquidation]) -> None:
    mandate = act.target.mandate
    registry.wind_up(act.actor, mandate, act["day"], books.closed_through(books.book_of(mandate)))
    retention.request_locks(Document.objects.filter(mandate__fund=mandate.fund, from_fund_end=True))
    _move(act, "closed")


_EITHER, _CUSTODIAN = Ability.REPRESENT, Ability.MANAGE_FUNDS

TERMINATE = Step[Mandate](
    "terminate",
    msg("Record the end of the contract"),
    _CUSTODIAN,
    _terminate,
    forms.TerminationForm,
    _check_termination,
    base.is_running,
    intro=msg("It cannot be undone. Fees, subscriptions and redemptions stop after that day."),
    place=obligations.PLACE,
)
STEPS: list[Step[Liquidation]] = [
    Step(
        "form_group",
        msg("Record the liquidation group"),
        _EITHER,
        _form,
        forms.GroupForm,
        _after(lambda case: case.ended),
        at("terminated"),
    ),
    Step(
        "extend",
        msg("Extend the liquidation"),
        _EITHER,
        _extend,
        forms.ExtensionForm,
        _check_extension,
        lambda case: case.status == "formed" and case.finish_by,
    ),
    Step(
        "realise",
        msg("Confirm the assets and claims"),
        _CUSTODIAN,
        _realise,
        forms.RealisationForm,
        _check_realisation,
        at("formed", "realised", "reported"),
        intro=msg("Every asset must be money in the bank by the last close. The costs are booked as owed."),
    ),
    Step("report", msg("Send the report"), _EITHER, _report, forms.ReportForm, _check_report, at("realised")),
    Step(
        "confirm",
        msg("Confirm the report"),
        _CUSTODIAN,
        lambda act: _move(act, "confirmed"),
        check=_check_confirmation,
        when=at("reported"),
    ),
    Step(
        "send_back", msg("Send back"), _CUSTODIAN, lambda act: _move(act, "realised"), ReasonForm, when=at("reported")
    ),
    Step(
        "add_opinions",
        msg("Add the audit and the legal opinion"),
        _EITHER,
        _opinions,
        forms.OpinionsForm,
        _after(lambda case: case.realised_on),
        at("confirmed"),
    ),
    Step(
        "file",
        msg("Record the filing with the regulator"),
        _EITHER,
        base.recording(Liquidation.STATUSES["filed"], _PAPER, "filed_on", status="filed"),
        forms.PaperForm,
        _after(_audited_on),
        at("audited"),
    ),
    Step(
        "publish",
        msg("Record the announcement"),
        _EITHER,
        base.recording(Liquidation.STATUSES["published"], _PAPER, "published_on", status="published"),
        forms.PaperForm,
        _after(lambda case: case.filed_on),
        at("filed"),
    ),
    Step(
        "pay",
        msg("Record a payment"),
        Ability.SETTLE,
        _pay,
        forms.PayoutForm,
        _check_payment,
        at("published"),
        intro=msg("Costs, tax, debts and holders are paid in that order, each in full before the next."),
    ),
    Step(
        "wind_up",
        msg("Close the books for good"),
        _CUSTODIAN,
        _wind_up,
        DatedForm,
        _check_winding_up,
        lambda case: case.status == "published" and case.paid_out_on,
        intro=msg("Retention that runs from the fund's end starts on that day."),
    ),
]
