"""Four eyes. An app registers an action; one person requests it and another approves it."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.db import IntegrityError, transaction
from django.db.models import QuerySet
from django.db.models.expressions import RawSQL
from django.db.models.functions import Length
from django.utils import timezone, translation

from custody.access import scopes
from custody.access.actors import Actor, System, trail_name
from custody.access.models import Approval, User
from custody.access.previews import Preview
from custody.access.roles import Ability
from custody.audit import trail
from custody.audit.models import Event
from custody.core.digests import digest, jsonable
from custody.core.messages import Message, Refusal, msg
from custody.runtime import prepared

Payload = Mapping[str, Any]
Decision = Approval.Decision


@dataclass(frozen=True)
class Action:
    name: str
    #: What both the maker and the checker need.
    ability: Ability
    #: Takes the locks, refuses what cannot be done, and says what would happen. It runs again on approval.
    prepare: Callable[[Payload], Preview]
    perform: Callable[[Approval], None]
    #: Raises if this person may not be party to this request, for a reason beyond ability and scope.
    vet: Callable[[User, Payload], None] = lambda user, payload: None
    #: What both should know while it waits. It may change with the hour, so the digest does not cover it.
    warn: Callable[[Payload], Iterable[Message]] = lambda payload: ()


_actions: dict[str, Action] = {}
#: Each gives the name and the address of the files that a request brings.
enclosures: list[Callable[[Approval], Iterable[tuple[str, str]]]] = []


def register(*actions: Action) -> None:
    _actions.update({action.name: action for action in actions})


def is_approver(user: User) -> bool:
    """Whether there is any kind of request that they could decide."""
    return not user.abilities.isdisjoint(action.ability for action in _actions.values())


def visible(user: User) -> QuerySet[Approval]:
    """Requests of the kinds that the user decides. Readers of the trail see every kind."""
    abilities = user.abilities
    kinds = [name for name, action in _actions.items() if {action.ability, Ability.READ_TRAIL} & abilities]
    seen = list(scopes.visible(user))
    as_one = RawSQL("%s", [prepared.array(seen)], Approval._meta.get_field("other_scopes"))  # or each is compiled
    found = Approval.objects.filter(scope__among=seen, other_scopes__contained_by=as_one, action__in=kinds)
    return found.select_related("maker", "checker")


def decided_by(user: User) -> list[str]:
    """The actions whose requests the user has the ability for."""
    abilities = user.abilities
    return [name for name, action in _actions.items() if action.ability in abilities]


def awaiting(user: User) -> QuerySet[Approval]:
    return visible(user).filter(decision=Decision.PENDING, action__in=decided_by(user)).exclude(maker=user)


def pending(action: Action, scope: str, subject: str) -> Approval | None:
    return Approval.objects.filter(action=action.name, scope=scope, subject=subject, decision=Decision.PENDING).first()


def created_by(approval: Approval) -> dict[str, Any] | None:
    """The record that an approved step made: the API's list that has it, and its key there."""
    events = Event.objects.filter(scope=approval.scope, name=approval.action, data__approval=approval.pk)
    return events.values_list("data__created", flat=True).first()


def warnings(approval: Approval) -> list[Message]:
    return [] if approval.decision else list(_actions[approval.action].warn(approval.payload))


def may_decide(user: User, approval: Approval) -> bool:
    return user.pk != approval.maker_id and user.can(_actions[approval.action].ability)


@transaction.atomic
def request(
    maker: User, action: Action, scope: str, subject: str, payload: Payload, other_scopes: Iterable[str] = ()
) -> Approval:
    payload, other_scopes = jsonable(payload), sorted(other_scopes)
    _admit(maker, action, [scope, *other_scopes], payload)
    preview = action.prepare(payload).to_json()
    try:
        with transaction.atomic():
            approval = Approval.objects.create(
                action=action.name,
                scope=scope,
                other_scopes=other_scopes,
                subject=subject,
                payload=payload,
                preview=preview,
                digest=digest([action.name, payload, preview]),
                maker=maker,
            )
    except IntegrityError:
        raise Refusal(msg("A request about this is already awaiting approval. It is in the inbox.")) from None
    trail.record(maker, "approval.requested", scope, approval=approval.pk, action=action.name, digest=approval.digest)
    return approval


@transaction.atomic
def approve(checker: User, approval: Approval, seen: str, remark: str = "") -> Approval:
    """`seen` is the digest of the page that the checker looked at."""
    approval = _still_pending(approval)
    action = _admit_checker(checker, approval)
    try:
        _admit(approval.maker, action, [approval.scope, *approval.other_scopes], approval.payload)
    except PermissionDenied:
        raise Refusal(msg("The person who asked for this no longer has the right to. Send it back.")) from None
    if approval.digest not in _digests_now(action, approval.payload) or seen != approval.digest:
        raise Refusal(msg("Things have changed since this was requested. Send it back, to be requested afresh."))
    _decide(checker, approval, Decision.APPROVED, remark)
    action.perform(approval)
    _record(checker, approval)
    return approval


@transaction.atomic
def send_back(checker: User, approval: Approval, remark: str) -> None:
    approval = _still_pending(approval)
    _admit_checker(checker, approval)
    if not remark.strip():
        raise Refusal(msg("Say why it is sent back."))
    _decide(checker, approval, Decision.RETURNED, remark)
    _record(checker, approval)


@transaction.atomic
def withdraw(maker: User, approval: Approval) -> None:
    approval = _still_pending(approval)
    if maker.pk != approval.maker_id:
        raise PermissionDenied
    _decide(None, approval, Decision.WITHDRAWN, "")
    _record(maker, approval)


@transaction.atomic
def withdraw_all(actor: User, maker: User) -> None:
    """A leaver's. One that is being decided at this moment is not waited for, which could deadlock."""
    waiting = Approval.objects.filter(maker=maker, decision=Decision.PENDING).order_by(Length("scope"), "scope", "pk")
    for approval in waiting.select_for_update(no_key=True, skip_locked=True):
        _decide(None if actor == maker else actor, approval, Decision.WITHDRAWN, "")
        _record(actor, approval)


@transaction.atomic
def lapse(requests: QuerySet[Approval]) -> None:
    """The system withdraws those that can no longer be approved. As for a leaver, one being decided is left."""
    waiting = requests.filter(decision=Decision.PENDING).order_by(Length("scope"), "scope", "pk")
    for approval in waiting.select_for_update(no_key=True, skip_locked=True):
        _decide(None, approval, Decision.WITHDRAWN, "")
        _record(System.SCHEDULER, approval)


def has_lapsed(approval: Approval) -> bool:
    events = Event.objects.filter(scope=approval.scope, name="approval.withdrawn", actor=trail_name(System.SCHEDULER))
    return approval.decision == Decision.WITHDRAWN and events.filter(data__approval=approval.pk).exists()


def verify() -> Iterator[Message]:
    """Each request is what was asked for, and was made and decided by those whom the trail names."""
    events = Event.objects.filter(name__startswith="approval.").order_by("scope", "sequence")
    recorded: dict[int, list[tuple[str, str, str]]] = {}
    for name, actor, data in events.values_list("name", "actor", "data").iterator():
        recorded.setdefault(data.get("approval"), []).append((name, actor, data.get("digest")))
    for approval in Approval.objects.select_related("maker", "checker").order_by("pk").iterator():
        true = digest([approval.action, approval.payload, approval.preview])
        steps = [("approval.requested", trail_name(approval.maker), true)]
        told, lapsed = recorded.pop(approval.pk, []), ("approval.withdrawn", trail_name(System.SCHEDULER), true)
        if approval.decision == Decision.WITHDRAWN and not approval.checker and lapsed in told:
            steps.append(lapsed)
        elif approval.decision:
            steps.append((f"approval.{approval.decision}", trail_name(approval.checker or approval.maker), true))
        if told != steps or approval.digest != true:
            yield msg("Request {number} is not the one in the audit trail.", number=approval.pk)
    for number in recorded:
        yield msg("Request {number} is not the one in the audit trail.", number=number)


def _digests_now(action: Action, payload: Payload) -> Iterator[str]:
    """A preview may name a record in its maker's language, which need not be the checker's."""
    for language in dict.fromkeys([translation.get_language(), *dict(settings.LANGUAGES)]):
        with translation.override(language):
            preview = action.prepare(payload).to_json()
        yield digest([action.name, payload, preview])


def _admit(user: User, action: Action, needed: list[str], payload: Payload) -> None:
    scopes.authorise(user, action.ability, *needed)
    action.vet(user, payload)


def _admit_checker(checker: User, approval: Approval) -> Action:
    action = _actions[approval.action]
    _admit(checker, action, [approval.scope, *approval.other_scopes], approval.payload)
    if checker.pk == approval.maker_id:
        raise Refusal(msg("A second person must decide: you made this request."))
    return action


def _still_pending(approval: Approval) -> Approval:
    approval = Approval.objects.select_for_update(no_key=True).get(pk=approval.pk)
    if approval.decision:
        raise Refusal(msg("This request has already been decided."))
    return approval


def _decide(checker: User | None, approval: Approval, decision: str, remark: str) -> None:
    approval.decision, approval.checker, approval.remark = decision, checker, remark.strip()
    approval.decided_at = timezone.now()
    approval.save(update_fields=["decision", "checker", "remark", "decided_at"])


def _record(actor: Actor, approval: Approval) -> None:
    facts = {"approval": approval.pk, "action": approval.action, "digest": approval.digest}
    trail.record(actor, f"approval.{approval.decision}", approval.scope, **facts)
