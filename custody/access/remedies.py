"""What two staff administrators do for a colleague: unlock them, reset a lost device, or record that they have left."""

from collections.abc import Callable
from dataclasses import dataclass

from django.urls import reverse

from custody.access import approvals, factors, leavers, lockout
from custody.access.approvals import Action, Payload
from custody.access.models import Approval, User
from custody.access.previews import Preview
from custody.access.roles import Ability
from custody.access.services import require_successor
from custody.core.messages import Message, Refusal, msg
from custody.runtime import locks


@dataclass(frozen=True)
class Remedy:
    name: str
    title: Message
    effect: Message
    #: Whether it is offered for a member as they now stand.
    suits: Callable[[User], object]
    apply: Callable[[User, User], None]
    check: Callable[[User], None] = lambda member: None

    @property
    def action(self) -> Action:
        def perform(approval: Approval) -> None:
            self.apply(approval.approver, User.objects.get(pk=approval.payload["user"]))

        return Action(f"staff.{self.name}", Ability.MANAGE_STAFF, self._prepare, perform, _vet)

    def request(self, maker: User, member: User, reason: str) -> Approval:
        payload = {"organisation": member.organisation_id, "user": member.pk, "reason": reason}
        return approvals.request(maker, self.action, member.employer.scope, str(member.pk), payload)

    def _prepare(self, payload: Payload) -> Preview:
        locks.hold(f"staff:{payload['organisation']}")
        member = User.objects.get(pk=payload["user"])
        if not self.suits(member):
            raise Refusal(msg("“{step}” cannot be done to {name} as it now stands.", step=self.title, name=member))
        self.check(member)
        return Preview(
            msg("{step}: {name}", step=self.title, name=member),
            [(msg("Sign-in name"), member.username), (msg("Reason"), payload["reason"]), (msg("Effect"), self.effect)],
            link=reverse("staff_member", args=[member.pk]),
        )


def _vet(user: User, payload: Payload) -> None:
    if user.pk == payload["user"]:
        raise Refusal(msg("This is about you, so two other staff administrators must do it."))


UNLOCK = Remedy(
    "unlock",
    msg("Unlock"),
    msg("They can try to sign in again at once."),
    lambda member: member.is_active and lockout.is_hindered(member),
    lockout.unlock,
)
RESET = Remedy(
    "reset_factor",
    msg("Reset the second factor"),
    msg("Their device, recovery codes and sessions end. Whoever next gives their password sets up a new device."),
    factors.is_enrolled,
    factors.reset,
)
LEAVE = Remedy(
    "leave",
    msg("Record as a leaver"),
    msg(
        "Their password, second factor, sessions, tokens, calendar feed, mail, grants, waiting requests "
        "and authority to send or sign instructions all end at once."
    ),
    lambda member: member.is_active or not member.left_at,
    leavers.leave,
    require_successor,
)
REMEDIES = {remedy.name: remedy for remedy in (UNLOCK, RESET, LEAVE)}
