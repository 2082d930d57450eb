from typing import Any

from django.contrib.auth.management.commands import createsuperuser
from django.db import transaction

from custody.access.actors import System
from custody.access.models import User
from custody.audit import trail


class Command(createsuperuser.Command):
    help = "Make a platform administrator, who belongs to no organisation and sees no fund."

    @transaction.atomic
    def handle(self, *args: Any, **options: Any) -> None:
        administrators = User.objects.filter(is_superuser=True)
        before = list(administrators.values_list("pk", flat=True))
        super().handle(*args, **options)
        for user in administrators.exclude(pk__in=before):
            trail.record(System.OPERATOR, "user.created", trail.PLATFORM, subject=user.username, values={})
