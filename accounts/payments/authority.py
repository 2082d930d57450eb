"""Which notice is in force, and what it allows."""

from collections.abc import Iterator
from datetime import UTC, date, datetime

from django.db.models import QuerySet

from accounts.payments.models import Authorisation, Coverage, Instruction, Payee, Signatory
from accounts.payments.rules import timing
from accounts.payments.rules.findings import Finding, Outcome
from custody.access.models import User
from custody.access.roles import Ability
from custody.core.dates import business_today
from custody.core.digests import digest
from custody.core.messages import Message, Refusal, msg
from funds.duties.calendar import Owed
from funds.registry import selectors as funds
from funds.registry.models import Mandate
from funds.terms import Terms

LIVE = (Authorisation.Status.SENT, Authorisation.Status.CONFIRMED)


def coverages(mandate: Mandate) -> QuerySet[Coverage]:
    """Those that are, were or will be in effect, in the order that they were sent."""
    found = mandate.coverages.filter(notice__status__in=LIVE).exclude(effective_at=None)
    return found.select_related("notice").order_by("notice__sent_at", "pk")


def in_force(mandate: Mandate, moment: datetime) -> Authorisation | None:
    """The last to be sent of those in effect, by the manager of that day."""
    manager = funds.manager_on(mandate, min(timing.day_of(moment), funds.current_manager(mandate).end))
    found = coverages(mandate).filter(effective_at__lte=moment, notice__manager=manager.organisation_id).last()
    return found.notice if found else None


def digest_of(coverage: Coverage) -> str:
    """What a notice allows for one fund, and from when. Stored trails depend on this form, so it must never change."""
    notice = coverage.notice
    people = notice.signatories.values_list("user", "may_send", "may_sign", "funds", "kinds", "limit", "specimen")
    effective = coverage.effective_at and coverage.effective_at.astimezone(UTC)
    return digest([notice.status, notice.scan_id, notice.seal_id, effective, list(people)])


def is_privy(user: User) -> bool:
    """The agreements keep a notice's content to those who work with it. Those who read the trail see it too."""
    return bool(user.abilities & {Ability.SETTLE, Ability.SEND_INSTRUCTIONS, Ability.READ_TRAIL})


def signatory(notice: Authorisation | None, user: User, mandate: Mandate) -> Signatory | None:
    return notice.signatories.filter(user=user, funds__contains=[mandate.fund.code]).first() if notice else None


def has_left(user: User, notice: Authorisation, moment: datetime) -> bool:
    """Leaving ends what a notice gave them, without waiting for the next. One who returns needs a new notice."""
    if user.left_at is None or moment < user.left_at:
        return False
    return not user.is_active or notice.sent_at is None or notice.sent_at < user.left_at


def _faults(instruction: Instruction, user: User, *, signs: bool) -> Iterator[Message]:
    person = signatory(instruction.notice, user, instruction.mandate)
    if person is None:
        yield msg("The notice does not name {person} for this fund.", person=user)
    elif has_left(user, person.notice, instruction.arrived_at):
        yield msg("{person} had left the manager when it arrived.", person=user)
    elif signs and not person.may_sign:
        yield msg("{person} may not sign.", person=user)
    elif not signs and not person.may_send:
        yield msg("{person} may not send.", person=user)
    elif instruction.kind not in person.kinds:
        yield msg("{person} has no authority for: {kind}.", person=user, kind=instruction.kind_name)
    elif person.limit is not None and instruction.amount > person.limit:
        yield msg("It is above the limit of {person}.", person=user)


def judge(instruction: Instruction, terms: Terms) -> Finding:
    sender, signer, notice = instruction.sender, instruction.signer, instruction.notice
    if notice is None:
        outcome, reason = Outcome.FAIL, msg("No notice of authorisation was in force when it arrived.")
    elif sender is None or signer is None:
        outcome, reason = Outcome.DOUBT, msg("Its seal and signatures are still to be compared with the specimens.")
    elif faults := [*_faults(instruction, sender, signs=False), *_faults(instruction, signer, signs=True)]:
        outcome, reason = Outcome.FAIL, faults[0]
    else:
        facts = {"sender": sender, "signer": signer, "notice": notice}
        outcome, reason = Outcome.PASS, msg("{sender} may send it and {signer} may sign it, by {notice}.", **facts)
    return Finding("authority", msg("Authority and limit"), outcome, reason, terms.payments.authorisation.clause)


def designated(mandate: Mandate, day: date) -> dict[str, Payee]:
    return {payee.purpose: payee for payee in mandate.payees.filter(effective__lte=day).order_by("effective", "pk")}


def require_notice(mandate: Mandate, purpose: str, given: date, effective: date) -> None:
    """A manager's first account for its fee needs none, and a change needs what the terms ask."""
    rules = funds.terms_of(mandate)(given).deliveries
    is_change = mandate.payees.filter(purpose=purpose, letter__manager=funds.current_manager(mandate)).exists()
    if purpose != Payee.Purpose.MANAGEMENT or not rules.fee_account_days or not is_change:
        return
    if effective < (first := timing.working_days_after(funds.calendar(), given, rules.fee_account_days)):
        reason = msg(
            "A change of this account needs {count} working days' notice, so {day} is the earliest.",
            count=rules.fee_account_days,
            day=first,
        )
        clause = rules.fee_account_clause
        raise Refusal(msg("{reason} See {clause}.", reason=reason, clause=clause.number) if clause else reason)


def originals_owed(mandate: Mandate) -> Iterator[Owed]:
    terms_on = funds.terms_of(mandate)
    for coverage in coverages(mandate):
        notice = coverage.notice
        assert notice.sent_at
        assert coverage.effective_at
        rule = terms_on(timing.day_of(notice.sent_at)).payments.authorisation
        arises = timing.day_of(notice.sent_at if rule.original_counted_from == "sending" else coverage.effective_at)
        if arises <= business_today():
            allowed = rule.original_days
            yield Owed(
                kind="authorisation_original",
                period=f"N{notice.pk}",
                party="manager",
                title=msg("Deliver the original of the notice of authorisation {notice}", notice=notice),
                arises=arises,
                within=None if allowed is None else timing.working_days_after(funds.calendar(), arises, allowed),
                clause=rule.clause,
                link=notice.get_absolute_url(),
                done_on=notice.original_received_on,
                ability=Ability.AUTHORISE_SENDERS,
            )
