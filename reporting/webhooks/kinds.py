"""What can be subscribed to, and the audit events that each kind follows. `records.py` says what is sent."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from django.db.models import Q

from accounts.valuation.models import Comparison
from custody.access.roles import Ability
from custody.core.messages import Message, msg
from funds.duties.models import Duty
from funds.intake.models import SourceFile
from funds.registry.models import Mandate

Facts = Mapping[str, Any]
#: From an event's scope and data, the ids of its records.
Subjects = Callable[[str, Facts], Iterable[int]]


def _named(fact: str) -> Subjects:
    return lambda scope, facts: [facts[fact]]


def _review(scope: str, facts: Facts) -> Iterable[int]:
    return Comparison.objects.filter(pk=facts["comparison"]).values_list("review", flat=True)


def _duties(scope: str, facts: Facts) -> Iterable[int]:
    named = {(each[0], each[1]) for each in facts.get("duties") or [(facts["kind"], facts["period"])]}
    found = Duty.objects.filter(mandate=int(scope.partition(":")[2]), period__in={period for _, period in named})
    return [pk for pk, kind, period in found.values_list("pk", "kind", "period") if (kind, period) in named]


def _both_sides(scope: str, facts: Facts) -> Q:
    whose, _, number = scope.partition(":")
    if whose == "mandate":
        return Q(user__in=Mandate.objects.filter(pk=int(number)).values("fund__grants__user"))
    return Q(user__organisation=int(number)) if number else Q(pk__in=[])


def _own_side(scope: str, facts: Facts) -> Q:
    whose, _, number = scope.partition(":")
    if whose == "mandate":
        return Q(user__organisation__in=Mandate.objects.filter(pk=int(number)).values("organisation"))
    return _both_sides(scope, facts)


def _sender_and_receiver(scope: str, facts: Facts) -> Q:
    file = SourceFile.objects.select_related("sender__organisation", "inbox", "custodian").get(pk=facts["file"])
    return Q(user__organisation__in=[file.custodian, file.origin])


@dataclass(frozen=True)
class Kind:
    title: Message
    ability: Ability
    events: Mapping[str, Subjects]
    #: The subscriptions that it may concern. This only spares work: what an owner may read is decided at each try.
    audience: Callable[[str, Facts], Q] = _both_sides


def _each(events: str, subjects: Subjects) -> dict[str, Subjects]:
    return dict.fromkeys(events.split(), subjects)


_READ, _STEP = Ability.READ_FUNDS, _named("target")
PING = "ping"
KINDS = {
    "file.loaded": Kind(msg("A file is loaded"), _READ, {"file.loaded": _named("file")}, _sender_and_receiver),
    "file.refused": Kind(msg("A file is refused"), _READ, {"file.refused": _named("file")}, _sender_and_receiver),
    "review.compared": Kind(msg("A day's NAV has a verdict"), _READ, {"review.compared": _review}),
    "review.signed": Kind(msg("A day's NAV is signed off"), _READ, {"review.signed": _review}),
    "instruction.changed": Kind(
        msg("An instruction's status changes"), Ability.READ_PAYMENTS, {"instruction.moved": _named("instruction")}
    ),
    # Not `cases.report`: the manager is not told of the report to the regulator, nor that anything has happened.
    "case.changed": Kind(
        msg("A breach is found, or its case moves"),
        Ability.READ_LIMITS,
        _each("case.opened case.changed case.corrected", _named("case"))
        | _each("cases.notify cases.reply cases.recheck cases.close", _STEP),
    ),
    "duty.changed": Kind(
        msg("A duty arises, moves or is done"),
        _READ,
        _each("duty.raised duties.raised duty.changed duty.done", _duties) | {"duties.waive": _STEP},
    ),
    "document.filed": Kind(
        msg("A document or a new version is filed"),
        _READ,
        {"document.filed": _named("document"), "documents.set_audience": _STEP},
    ),
    "approval.changed": Kind(
        msg("An approval is requested or decided"),
        Ability.ENTER,
        _each("approval.requested approval.approved approval.returned approval.withdrawn", _named("approval")),
        _own_side,
    ),
    "notice.sent": Kind(
        msg("A notice or an alarm arrives"), _READ, _each("notice.sent alarm.raised", _named("notice")), _own_side
    ),
}
BY_EVENT = {event: name for name, kind in KINDS.items() for event in kind.events}
