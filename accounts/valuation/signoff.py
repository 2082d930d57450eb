"""Signing a day off under four eyes: confirming the manager's figures, or recording dissent from them."""

from accounts.books.engine.state import MONEY_LABELS
from accounts.valuation import alarms, confirmation, selectors
from accounts.valuation.models import Comparison, Review, SignOff
from accounts.valuation.rules.comparison import CAUSES, VERDICTS
from custody.access import approvals
from custody.access.approvals import Action, Payload
from custody.access.models import Approval, User
from custody.access.previews import Preview
from custody.access.roles import Ability
from custody.audit import trail
from custody.core.digests import digest
from custody.core.messages import Message, Refusal, msg
from custody.runtime import jobs, pdf
from funds.duties import calendar
from funds.registry import selectors as funds
from funds.registry import services as registry
from funds.terms.parts import joined

OUTCOMES = {SignOff.CONFIRMED: msg("Confirmed"), SignOff.DISSENT: msg("Dissent recorded")}


def _current(payload: Payload) -> Comparison:
    registry.locked_mandate(payload["mandate"])
    comparison = Comparison.objects.select_related("review__book__mandate__fund").get(pk=payload["comparison"])
    if comparison.review.comparison_id != comparison.pk or comparison.review.outcome:
        raise Refusal(msg("The day has since been signed, or compared afresh."))
    return comparison


def obstacle(comparison: Comparison, outcome: str, note: str) -> Message | None:
    if outcome == SignOff.DISSENT:
        if comparison.verdict == "agreed":
            return msg("The figures agree, so there is nothing to dissent from.")
        return None if note else msg("A dissent needs the custodian's reasons.")
    if comparison.verdict not in ("agreed", "differs"):
        return msg("A wrong unit NAV cannot be confirmed. Have the table or the books corrected, or record dissent.")
    if comparison.breaks.filter(comments=None).exists():
        return msg("Explain every break before confirming.")
    return None


def _prepare(payload: Payload) -> Preview:
    comparison = _current(payload)
    if why_not := obstacle(comparison, payload["outcome"], payload["note"]):
        raise Refusal(why_not)
    review, explanations = comparison.review, selectors.explanations(comparison)
    mandate = review.book.mandate
    names = [mandate.fund.name, mandate.organisation.name, funds.manager_on(mandate, review.date).organisation.name]
    pdf.require_glyphs("".join([payload["note"], *explanations.values(), *names]))
    facts: list[tuple[Message, object]] = [
        (msg("Verdict"), VERDICTS[comparison.verdict]),
        (msg("Difference"), comparison.difference),
        (msg("The manager's table"), msg("Version {number}", number=comparison.table.version)),
    ]
    for name, ours, theirs in selectors.side_by_side(comparison).classes:
        published = {"unit_nav": msg("Unit NAV {name}", name=name)}
        if ours.income_per_10k is not None:
            published = {each: joined(MONEY_LABELS[each], name) for each in ("income_per_10k", "yield_7d")}
        for figure, label in published.items():
            left, right = ("—" if (n := getattr(side, figure)) is None else n for side in (ours, theirs))
            facts.append((label, msg("custodian {ours}, manager {theirs}", ours=left, theirs=right)))
    place = {"fund": mandate, "day": review.date}
    confirms = payload["outcome"] == SignOff.CONFIRMED
    return Preview(
        msg("Confirm the NAV of {fund} for {day}", **place)
        if confirms
        else msg("Dissent from the NAV of {fund} for {day}", **place),
        [*facts, (msg("Opinion"), payload["note"])],
        [msg("Cause"), msg("Subject"), msg("Amount"), msg("Explanation")],
        [(CAUSES[b.cause], b.subject, b.amount, explanations.get(str(b.pk), "")) for b in comparison.breaks.all()],
        review.get_absolute_url(),
    )


def _sign(approval: Approval) -> None:
    comparison, payload = _current(approval.payload), approval.payload
    signed = SignOff.objects.create(
        comparison=comparison,
        outcome=payload["outcome"],
        note=payload["note"],
        explanations=selectors.explanations(comparison),
        approval=approval,
    )
    review = comparison.review
    review.outcome = signed.outcome
    review.save(update_fields=["outcome"])
    facts = {"date": review.date, "comparison": comparison.pk, "outcome": signed.outcome, "approval": approval.pk}
    trail.record(approval.approver, "review.signed", approval.scope, digest=digest_of(signed), **facts)
    alarms.reconsider(approval.approver, review)
    jobs.request(confirmation.JOB, signed.pk)
    terms = funds.terms_of(review.book.mandate)(review.date)
    if terms.reports.nav_publication_days or terms.money:
        calendar.refresh(approval.approver, review.book.mandate)


def digest_of(signed: SignOff) -> str:
    """Stored trails depend on this form, so it must never change."""
    return digest([signed.outcome, signed.note, signed.explanations, signed.approval_id])


SIGN = Action("review.sign", Ability.KEEP_BOOKS, _prepare, _sign, lambda user, payload: pdf.require_glyphs(str(user)))


def pending(review: Review) -> Approval | None:
    return approvals.pending(SIGN, review.book.mandate.scope, str(review.comparison_id))


def request(maker: User, comparison: Comparison, outcome: str, note: str = "") -> Approval:
    if outcome not in OUTCOMES:
        raise ValueError(f"{outcome} is not an outcome.")
    mandate = comparison.review.book.mandate
    payload = {"mandate": mandate.pk, "comparison": comparison.pk, "outcome": outcome, "note": note.strip()}
    return approvals.request(maker, SIGN, mandate.scope, str(comparison.pk), payload)
