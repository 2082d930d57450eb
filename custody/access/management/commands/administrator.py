from typing import Any

from django.core.management import CommandParser

from custody.access import factors, leavers, lockout
from custody.access.actors import System
from custody.access.models import User
from custody.access.roles import Ability
from custody.core.messages import Refusal, msg
from custody.runtime.commands import CustodyCommand

_REMEDIES = {"unlock": lockout.unlock, "reset-factor": factors.reset, "leave": leavers.leave}


class Command(CustodyCommand):
    help = "Unlock an administrator, reset their second factor, or record that a platform administrator has left."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("remedy", choices=_REMEDIES)
        parser.add_argument("name", help="their sign-in name")

    def handle(self, *args: Any, **options: Any) -> None:
        """Only for those whom no two colleagues can help in the portal."""
        remedy, user = options["remedy"], User.objects.filter(username=options["name"], is_active=True).first()
        if user is None:
            raise Refusal(msg("Nobody who may sign in has the name {name}.", name=options["name"]))
        if user.organisation:
            others = [each for each in user.organisation.staff.exclude(pk=user.pk) if each.can(Ability.MANAGE_STAFF)]
            if remedy == "leave" or not user.can(Ability.MANAGE_STAFF) or sum(map(_can_help, others)) >= 2:
                raise Refusal(msg("The staff administrators of {name} do this in the portal.", name=user.organisation))
        _REMEDIES[remedy](System.OPERATOR, user)
        self.answer({"username": user.username, "done": remedy})
        self.say(msg("Done, and recorded in the audit trail."))


def _can_help(administrator: User) -> bool:
    return not lockout.is_hindered(administrator)
