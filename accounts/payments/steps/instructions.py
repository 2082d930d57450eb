"""An instruction's life: received, checked, approved, executed and confirmed; or held, refused, cancelled or failed."""

from typing import Any

from django.db.models import Q, QuerySet
from django.utils import timezone

from accounts.books.engine.chart import ACCOUNTS
from accounts.payments import authority, checks, execution, progress, receiving, review
from accounts.payments.forms import instructions as forms
from accounts.payments.models import Instruction
from accounts.payments.models.instructions import PAID, UNPAID, Status
from accounts.payments.rules import timing
from accounts.payments.rules.findings import Finding, Outcome
from accounts.payments.tables import statement
from custody.access.models import User
from custody.access.roles import Ability
from custody.core.dates import require_order
from custody.core.messages import Message, Refusal, msg, refuse_any, verbatim
from custody.workflows import history
from custody.workflows.forms import ReasonForm
from custody.workflows.steps import Act, Facts, Step, at
from funds.archive import documents
from funds.archive.selectors import visible_documents
from funds.registry import selectors as funds
from funds.registry.models import Mandate
from funds.registry.workflows import FundRecords


class Instructions(FundRecords[Instruction]):
    name, tab, ability = "instructions", "fund_instructions", Ability.READ_PAYMENTS
    filters = {
        "fund": "mandate__fund__code",
        **{name: name for name in ("status", "kind", "reference", "pay_on")},
        "pay_from": "pay_on__gte",
        "pay_to": "pay_on__lte",
    }

    def visible(self, user: User) -> QuerySet[Instruction]:
        found = Instruction.objects.filter(funds.party_to(user))
        return found.select_related("mandate__fund", "mandate__organisation")

    def search(self, user: User, text: str) -> QuerySet[Instruction]:
        wanted = Q(reference__icontains=text) | Q(payee_name__icontains=text) | Q(purpose__icontains=text)
        return self.visible(user).filter(wanted)

    def offers(self, user: User, target: Instruction, place: str = "") -> dict[str, Any]:
        """Checking asks for the approval, so the page needs no second way to."""
        found = super().offers(user, target, place)
        return found | {"steps": [link for link in found["steps"] if link.address != self.url("approve", target)]}

    def label(self, target: Instruction) -> Message:
        return target.label

    def data(self, user: User, target: Instruction) -> dict[str, Any]:
        names = ("id", "status", "channel", "arrived_at", "received_at", "is_late", "executed_on")
        content = {name: value or None for name, value in target.content.items()}
        return {name: getattr(target, name) for name in names} | {"fund": target.mandate.fund.code} | content

    def details(self, user: User, target: Instruction) -> dict[str, Any]:
        """The custodian's steps hold its working notes, so only it is given them."""
        own = visible_documents(user).filter(mandate=target.mandate, subject=target.subject).order_by("pk")
        shared = {
            "checks": [
                {"check": f.check, "outcome": f.outcome, "reason": str(f.reason), "clause": f.clause_number or None}
                for f in target.findings
            ],
            "progress": [
                {"status": each.status, "at": each.at, "reason": each.reason and str(each.reason)}
                for each in target.progress.all()
            ],
            "documents": list(own.values("id", "title")),
        }
        if not user.is_custodian:
            return shared
        pays = [{"kind": tie.kind, "reference": tie.reference, "amount": tie.amount} for tie in target.ties]
        steps = history.data(self.taken(target))
        return shared | {"pays": pays, "payment_file": target.payment_file_id, "history": steps}


INSTRUCTIONS = Instructions()
Of = Act[Instruction]


def _as_checked(act: Of) -> checks.Assessment:
    instruction = act.target
    if instruction.is_on_paper:
        instruction.sender_id, instruction.signer_id = int(act["sender"]), int(act["signer"])
    instruction.charged_to = act["charged_to"] or ""
    return checks.assess(instruction)


def _may_check(act: Of) -> None:
    assessment = _as_checked(act)
    refuse_any(assessment.obstacles)
    if not act["note"]:
        refuse_any(msg("Give a reason for going on: {doubt}", doubt=each) for each in assessment.reasons(Outcome.DOUBT))


def _check(act: Of) -> Any:
    """The checker's request for approval goes to the inbox at once."""
    instruction = act.target
    progress.keep(instruction, _as_checked(act))
    named = {name: getattr(instruction, name) for name in ("sender_id", "signer_id", "charged_to")}
    progress.move(act.actor, instruction, Status.CHECKED, checker=act.maker, **named)
    taken = INSTRUCTIONS.last(instruction, "check")
    return INSTRUCTIONS.take(act.maker, "approve", instruction, {"check": taken and taken.pk})


def _may_approve(act: Of) -> Facts:
    """It runs with the lock held, in the transaction that reserves the money. The balance is not among its facts."""
    instruction, assessment = act.target, checks.assess(act.target)
    last = INSTRUCTIONS.last(instruction, "check")
    if last is None or act.maker != last.maker or act["check"] not in (None, last.pk):
        raise Refusal(msg("Only the request of its last check can be approved."))
    refuse_any(assessment.obstacles)
    if receiving.new_doubts(instruction, assessment):
        raise Refusal(msg("It has to be checked again."))
    facts = statement(instruction)
    facts += [(msg("Sent by"), str(instruction.sender)), (msg("Signed by"), str(instruction.signer))]
    facts.append((msg("Arrived at"), timing.shown(instruction.arrived_at)))
    if instruction.charged_to:
        facts.append((msg("Charged to"), ACCOUNTS[instruction.charged_to]))
    if note := last.data.get("note"):
        facts.append((msg("The checker's note"), note))
    shown = (f for f in assessment.findings if f.outcome != Outcome.PASS or f.check == "tie")
    return [*facts, *((finding.title, finding.reason) for finding in shown)]


def _approve(act: Of) -> None:
    progress.keep(act.target, checks.assess(act.target))
    progress.move(act.actor, act.target, Status.APPROVED, approver=act.actor)
    review.request(act.target.mandate)


def _end(act: Of, status: Status, **changes: object) -> None:
    """Whatever it had reserved is free again."""
    progress.move(act.actor, act.target, status, verbatim(act["reason"]), **changes)
    review.request(act.target.mandate)


def _hold(act: Of) -> None:
    _end(act, Status.HELD, is_stopped=True, checker=None, approver=None)


def _release(act: Of) -> None:
    progress.save(act.target, is_stopped=False)
    receiving.reconsider(act.actor, act.target)


def _refuse(act: Of) -> None:
    _end(act, Status.REFUSED)
    if act["is_unlawful"]:
        clause = funds.terms_today(act.target.mandate).payments.unlawful_clause
        finding = Finding("unlawful", msg("Unlawful"), Outcome.UNLAWFUL, verbatim(act["reason"]), clause)
        progress.report_unlawful(act.actor, act.target, [finding])


def _is_named(user: User, mandate: Mandate) -> bool:
    return bool(authority.signatory(authority.in_force(mandate, timezone.now()), user, mandate))


def _may_cancel(act: Of) -> None:
    if not _is_named(act.maker, act.target.mandate):
        raise Refusal(msg("The notice does not name {person} for this fund.", person=act.maker))


def _cancel(act: Of) -> None:
    _end(act, Status.CANCELLED)
    if act["attachment"]:
        _attach(act)


def _attach(act: Of) -> None:
    documents.file(act.maker, act.target.mandate, "instruction", act["attachment"], subject=act.target.subject)


def _execute(act: Of) -> None:
    execution.execute(act.actor, [act.target])


def _since_execution(act: Of) -> None:
    require_order(act.target.executed_on or timing.day_of(act.target.arrived_at), act["day"])


def _may_confirm(act: Of) -> None:
    _since_execution(act)
    if act.maker == act.target.executor:
        raise Refusal(msg("A second person must confirm it: you executed it."))


def _may_refund(act: Of) -> None:
    _since_execution(act)
    if act["amount"] > (left := execution.unused(act.target)):
        raise Refusal(msg("Only {amount} of it is left over.", amount=f"{left:,f}"))


def _may_retie(act: Of) -> Facts:
    deal = execution.deal_named(act.target, act["deal_reference"])
    return [
        (msg("Amount"), act.target.amount),
        (msg("The deal's amount"), abs(deal.unpaid)),
        (msg("Due"), deal.item.date),
    ]


def _retie(act: Of) -> None:
    execution.retie(act.target, execution.deal_named(act.target, act["deal_reference"]))


_SETTLE, _SEND = Ability.SETTLE, Ability.SEND_INSTRUCTIONS
STEPS: list[Step[Instruction]] = [
    Step(
        "check",
        msg("Check the instruction"),
        _SETTLE,
        _check,
        forms.CheckForm,
        _may_check,
        at(Status.RECEIVED, Status.CHECKED),
        False,
    ),
    Step(
        "approve",
        msg("Approve for payment"),
        _SETTLE,
        _approve,
        check=_may_approve,
        when=at(Status.CHECKED),
        intro=msg("A second person's approval reserves the money."),
    ),
    Step(
        "execute",
        msg("Execute"),
        _SETTLE,
        _execute,
        when=at(Status.APPROVED),
        four_eyes=False,
        intro=msg("This issues its payment file. Take that to the bank's payment system: nothing is sent from here."),
    ),
    Step(
        "confirm",
        msg("Confirm its settlement"),
        _SETTLE,
        lambda act: execution.confirm(act.actor, act.target, act["day"], act["evidence"], by=act.maker),
        forms.EvidenceForm,
        _may_confirm,
        at(Status.EXECUTED),
        four_eyes=False,
        intro=msg("A matching line of the bank's statement confirms it too."),
        offered=lambda user, each: user.pk != each.executor_id,
    ),
    Step(
        "hold",
        msg("Put on hold"),
        _SETTLE,
        _hold,
        ReasonForm,
        when=lambda each: each.status in UNPAID and not each.is_stopped,
        four_eyes=False,
        intro=msg("The manager is told the reason."),
    ),
    Step(
        "release",
        msg("End the hold"),
        _SETTLE,
        _release,
        when=lambda e: e.status == Status.HELD and e.is_stopped,
        four_eyes=False,
    ),
    Step(
        "refuse",
        msg("Refuse it"),
        _SETTLE,
        _refuse,
        forms.RefuseForm,
        when=at(*UNPAID),
        intro=msg("The manager is told the reason."),
    ),
    Step(
        "cancel",
        msg("Cancel the instruction"),
        _SEND,
        _cancel,
        ReasonForm,
        _may_cancel,
        at(*UNPAID),
        four_eyes=False,
        offered=lambda user, each: _is_named(user, each.mandate),
    ),
    Step(
        "record_cancellation",
        msg("Record its cancellation"),
        _SETTLE,
        _cancel,
        forms.CancellationForm,
        when=at(*UNPAID),
        four_eyes=False,
    ),
    Step("attach", msg("Add an attachment"), _SEND, _attach, forms.AttachForm, when=at(*UNPAID, *PAID)),
    Step(
        "fail",
        msg("Record its failure"),
        _SETTLE,
        lambda act: execution.fail(act.actor, act.target, act["day"], act["reason"]),
        forms.FailureForm,
        _since_execution,
        at(*PAID),
        intro=msg("The money did not go, or came back. What it paid is open again, for a new instruction."),
    ),
    Step(
        "refund",
        msg("Record a refund"),
        _SETTLE,
        lambda act: execution.refund(act.target, act["day"], act["amount"]),
        forms.RefundForm,
        _may_refund,
        lambda each: execution.unused(each) > 0,
        intro=msg("For money that its deal did not take, as when a new issue is allotted in part."),
    ),
    Step(
        "retie",
        msg("Tie it to another deal"),
        _SETTLE,
        _retie,
        forms.RetieForm,
        _may_retie,
        execution.awaits_deal,
        intro=msg("For a deal that was loaded under another reference than the instruction gave."),
    ),
]
