import getpass
from typing import Any

from django.contrib.auth.management.commands import changepassword
from django.db import transaction

from custody.access import services
from custody.access.actors import System
from custody.access.models import Token, User
from custody.audit import trail


class Command(changepassword.Command):
    help = "Set someone's password. A member of staff must change it when they sign in."

    @transaction.atomic
    def handle(self, *args: Any, **options: Any) -> str | None:
        told = super().handle(*args, **options)
        user = User.objects.get(username=options["username"] or getpass.getuser())
        user.must_change_password = user.organisation is not None
        user.save(update_fields=["must_change_password"])
        services.revoke_tokens(System.OPERATOR, Token.objects.filter(user=user))
        trail.record(System.OPERATOR, "staff.password_changed", services.scope_of(user), username=user.username)
        return told
