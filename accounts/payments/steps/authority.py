"""A notice of authorisation: drafted and sent by the manager, confirmed by the custodian. And designated accounts."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone

from accounts.payments import authority, review
from accounts.payments.forms import authority as forms
from accounts.payments.forms.fields import moment_of
from accounts.payments.models import Authorisation, Coverage, Payee, Signatory
from accounts.payments.rules import timing
from accounts.payments.rules.kinds import KINDS
from accounts.payments.steps.sending import require_manager
from accounts.payments.telling import tell_both
from custody.access.models import User
from custody.access.roles import Ability
from custody.audit import trail
from custody.core.dates import business_today, require_order
from custody.core.messages import Message, Refusal, msg
from custody.workflows.forms import DatedForm, ReasonForm
from custody.workflows.payloads import Attachment
from custody.workflows.steps import Act, Facts, Step, at
from funds.archive import documents
from funds.archive.models import Audience, Document
from funds.duties import calendar
from funds.registry import pages
from funds.registry import selectors as funds
from funds.registry import services as registry
from funds.registry.models import Mandate
from funds.registry.workflows import FundRecords
from funds.terms.parts import joined

Status = Authorisation.Status
PLACE = "authorisations"


def _coverages(notice: Authorisation) -> list[Coverage]:
    return list(notice.coverages.select_related("mandate__fund", "mandate__organisation").order_by("pk"))


class Authorisations(FundRecords[Authorisation]):
    """One notice may cover several funds. It is seen with a grant on any, and acted on with a grant on all."""

    name, tab, ability = "authorisations", "fund_instructions", Ability.READ_PAYMENTS
    filters = {"fund": "coverages__mandate__fund__code", "status": "status"}

    def visible(self, user: User) -> QuerySet[Authorisation]:
        covering = Coverage.objects.filter(mandate__in=funds.visible_mandates(user, past=True)).values("notice")
        found = Authorisation.objects.filter(pk__in=covering)
        return found.exclude(sent_at=None) if user.is_custodian else found.filter(manager=user.organisation_id)

    def seen(self, user: User, target: Authorisation) -> QuerySet[Coverage]:
        found = target.coverages.filter(mandate__in=funds.visible_mandates(user, past=True))
        return found.select_related("mandate__fund").order_by("pk")

    def mandate(self, target: Authorisation) -> Mandate:
        return _coverages(target)[0].mandate

    def lock(self, target: Authorisation) -> None:
        mandates = [each.mandate for each in _coverages(target)]
        registry.lock(mandates[0].organisation_id, mandates)

    def scope(self, user: User, target: Authorisation) -> str:
        return funds.scope_for(user, self.seen(user, target)[0].mandate)

    def frame(self, request: Any, target: Authorisation, place: str = "") -> None:
        pages.enter(request, self.seen(request.user, target)[0].mandate, self.tab)

    def data(self, user: User, target: Authorisation) -> dict[str, Any]:
        names = ("id", "reference", "status", "stated_at", "sent_at", "confirmed_at", "original_received_on")
        return {name: getattr(target, name) for name in names}

    def details(self, user: User, target: Authorisation) -> dict[str, Any]:
        covered = {each.mandate.fund.code: each.effective_at for each in self.seen(user, target)}
        people = [
            {"person": each.user.username, "funds": [code for code in each.funds if code in covered]}
            | {name: getattr(each, name) for name in ("may_send", "may_sign", "kinds", "limit", "specimen_id")}
            for each in target.signatories.select_related("user")
        ]
        return {"effective_at": covered, "people": people if authority.is_privy(user) else None}


NOTICES = Authorisations()
Of = Act[Authorisation]


def _keep(user: User, mandate: Mandate, file: Attachment) -> Document:
    """The archive shows it to few. Those who work with the notice open it from the notice's page."""
    return documents.file(user, mandate, "authorisation", file, audience=Audience.RESTRICTED)


def _funds_of(act: Act[Mandate]) -> list[Mandate]:
    return [act.target, *(funds.find_mandate(act.maker, code) for code in act["other_funds"] or ())]


def _may_draft(act: Act[Mandate]) -> None:
    for mandate in _funds_of(act):
        require_manager(act.maker, mandate)


def _draft(act: Act[Mandate]) -> Authorisation:
    notice = Authorisation.objects.create(
        manager=act.maker.employer,
        reference=act["reference"],
        stated_at=act["stated_at"] and moment_of(act["stated_at"]),
        scan=_keep(act.maker, act.target, act["scan"]),
        seal=_keep(act.maker, act.target, act["seal"]),
    )
    covered = Coverage.objects.bulk_create(Coverage(notice=notice, mandate=mandate) for mandate in _funds_of(act))
    if act["keeps_people"] and (former := authority.in_force(act.target, timezone.now())):
        for person in former.signatories.all():
            person.funds = [each.mandate.fund.code for each in covered if each.mandate.fund.code in person.funds]
            if person.funds and not authority.has_left(person.user, former, timezone.now()):
                person.pk, person.notice = None, notice
                person.save()
    return notice


def _has_grants(act: Of) -> None:
    if NOTICES.seen(act.actor, act.target).count() < act.target.coverages.count():
        raise Refusal(msg("The notice covers a fund that you have no grant on. Ask someone who has."))


def _add_person(act: Of) -> None:
    """Naming someone again replaces what they had."""
    notice = act.target
    rights = {name: act[name] for name in ("may_send", "may_sign", "kinds", "limit")}
    rights["funds"] = act["funds"] or [each.mandate.fund.code for each in _coverages(notice)]
    rights["specimen"] = _keep(act.maker, NOTICES.mandate(notice), act["specimen"])
    Signatory.objects.update_or_create(notice=notice, user=User.objects.get(username=act["person"]), defaults=rights)


def _remove_person(act: Of) -> None:
    act.target.signatories.filter(user__username=act["person"]).delete()


def rights_of(person: Signatory) -> Message:
    rights = [right for right, has in ((msg("May send"), person.may_send), (msg("May sign"), person.may_sign)) if has]
    limit = msg("No limit") if person.limit is None else msg("up to {amount}", amount=f"{person.limit:,f}")
    return joined(*rights, limit)


def kinds_of(person: Signatory) -> Message:
    return msg("All kinds") if set(person.kinds) == set(KINDS) else joined(*(KINDS[kind] for kind in person.kinds))


def _content(act: Of) -> Iterator[tuple[Message, object]]:
    """All that it says, so that an approval is bound to it."""
    _has_grants(act)
    notice = act.target
    yield msg("Funds"), [each.mandate.fund.code for each in _coverages(notice)]
    yield msg("To take effect at"), timing.shown(notice.stated_at) if notice.stated_at else msg("As soon as it can")
    for each in notice.signatories.select_related("user", "specimen"):
        rights = joined(rights_of(each), kinds_of(each), " ".join(each.funds), each.specimen.title)
        yield joined(each.user, each.user.username), rights


def _may_send(act: Of) -> Facts:
    for each in _coverages(act.target):
        require_manager(act.maker, each.mandate)
    if not act.target.signatories.exists():
        raise Refusal(msg("The notice names nobody."))
    return _content(act)


def _is_change(coverage: Coverage, sent: datetime) -> bool:
    return authority.in_force(coverage.mandate, sent) not in (None, coverage.notice)


def _move(act: Of, status: str, news: Message, **changes: object) -> None:
    """Each fund's terms then say when it takes effect there."""
    _has_grants(act)
    notice = act.target
    Authorisation.objects.filter(pk=notice.pk).update(status=status, **changes)
    notice.refresh_from_db()
    for coverage in _coverages(notice) if notice.sent_at else ():
        assert notice.sent_at
        mandate = coverage.mandate
        if status in authority.LIVE and not coverage.effective_at:
            coverage.effective_at = timing.takes_effect(
                funds.terms_today(mandate).payments.authorisation,
                funds.calendar(),
                stated=notice.stated_at,
                sent=notice.sent_at,
                confirmed=notice.confirmed_at,
                is_change=_is_change(coverage, notice.sent_at),
            )
            coverage.save(update_fields=["effective_at"])
        facts = {"notice": notice.pk, "status": status, "digest": authority.digest_of(coverage)}
        trail.record(act.actor, "authorisation.moved", mandate.scope, **facts)
        effect = coverage.effective_at if status in authority.LIVE else None
        told = joined(news, effect and msg("in effect from {time}", time=timing.shown(effect)))
        message = msg("Notice of authorisation {notice}: {news}", notice=notice, news=told)
        tell_both(act.actor, mandate, f"authorisation:{coverage.pk}", status, message, notice.get_absolute_url())
        calendar.refresh(act.actor, mandate)


def _send(act: Of) -> None:
    _move(act, Status.SENT, msg("Awaiting confirmation"), sent_at=timezone.now())


def _may_confirm(act: Of) -> Facts:
    _has_grants(act)
    notice = act.target
    for each in _coverages(notice):
        rule = funds.terms_today(each.mandate).payments.authorisation
        if rule.first_needs_original and not notice.original_received_on and not _is_change(each, timezone.now()):
            raise Refusal(
                msg("The first notice for {code} is confirmed only on its original.", code=each.mandate.fund.code)
            )
    return _content(act)


def _confirm(act: Of) -> None:
    _move(act, Status.CONFIRMED, msg("Confirmed"), confirmed_at=timezone.now())


def _is_undecided(notice: Authorisation) -> bool:
    """One that has taken effect can only be replaced."""
    in_effect = notice.coverages.filter(effective_at__lte=timezone.now())
    return notice.status in (Status.DRAFT, *authority.LIVE) and not in_effect.exists()


def _may_receive(act: Of) -> None:
    _has_grants(act)
    assert act.target.sent_at
    require_order(timing.day_of(act.target.sent_at), act["day"])


def _receive_original(act: Of) -> None:
    Authorisation.objects.filter(pk=act.target.pk).update(original_received_on=act["day"])
    for each in _coverages(act.target):
        calendar.refresh(act.actor, each.mandate)


def designate(actor: User, mandate: Mandate, letter: Document, **facts: Any) -> None:
    payee = Payee.objects.create(mandate=mandate, letter=letter, **facts)
    news = msg("The account {number} of {name} is designated from {effective}.", **facts)
    tell_both(actor, mandate, f"payee:{payee.pk}", "designated", news, mandate.url(PLACE))
    review.request(mandate)


def _check_designation(act: Act[Mandate]) -> None:
    authority.require_notice(act.target, act["purpose"], act["received_on"] or business_today(), act["effective"])


def _designate(act: Act[Mandate]) -> None:
    letter = documents.file(act.maker, act.target, "correspondence", act["letter"])
    facts = {name: act[name] for name in ("purpose", "name", "number", "bank", "effective")}
    designate(act.actor, act.target, letter, **facts)


_AUTHORISE, _SETTLE, _DRAFT = Ability.AUTHORISE_SENDERS, Ability.SETTLE, at(Status.DRAFT)
FUND_STEPS: list[Step[Mandate]] = [
    Step(
        "draft_authorisation",
        msg("Draft a notice of authorisation"),
        _AUTHORISE,
        _draft,
        forms.DraftForm,
        _may_draft,
        four_eyes=False,
        intro=msg("Name its people next, and then send it. It replaces the whole of the notice before."),
        place=PLACE,
    ),
    Step(
        "designate_payee",
        msg("Record a designated account"),
        _SETTLE,
        _designate,
        forms.PayeeForm,
        _check_designation,
        place=PLACE,
    ),
]
STEPS: list[Step[Authorisation]] = [
    Step("add_person", msg("Name a person"), _AUTHORISE, _add_person, forms.PersonForm, _has_grants, _DRAFT, False),
    Step(
        "remove_person",
        msg("Remove a person"),
        _AUTHORISE,
        _remove_person,
        forms.RemovalForm,
        _has_grants,
        _DRAFT,
        False,
    ),
    Step("send", msg("Send it to the custodian"), _AUTHORISE, _send, check=_may_send, when=_DRAFT),
    Step(
        "withdraw",
        msg("Withdraw"),
        _AUTHORISE,
        lambda act: _move(act, Status.WITHDRAWN, joined(msg("Withdrawn"), act["reason"])),
        ReasonForm,
        _has_grants,
        _is_undecided,
        four_eyes=lambda act: act.target.status != Status.DRAFT,
    ),
    Step(
        "confirm", msg("Confirm the notice"), _SETTLE, _confirm, forms.ConfirmationForm, _may_confirm, at(Status.SENT)
    ),
    Step(
        "reject",
        msg("Send back"),
        _SETTLE,
        lambda act: _move(act, Status.REJECTED, joined(msg("Sent back"), act["reason"])),
        ReasonForm,
        _has_grants,
        lambda notice: notice.status == Status.SENT and _is_undecided(notice),
    ),
    Step(
        "receive_original",
        msg("Record the original's arrival"),
        _SETTLE,
        _receive_original,
        DatedForm,
        _may_receive,
        lambda notice: notice.status in authority.LIVE and not notice.original_received_on,
        four_eyes=False,
    ),
]
