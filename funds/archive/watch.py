"""The nightly `custody verify`."""

import logging

from django.db import transaction
from django.urls import reverse

from custody.access.actors import System
from custody.access.models import Organisation
from custody.access.roles import Side
from custody.audit import trail
from custody.core.dates import business_today
from custody.core.messages import msg
from custody.runtime import verification
from funds.duties import services as duties
from funds.registry.models import Mandate

logger = logging.getLogger(__name__)

JOB = "verify"


def fund_of(scope: str) -> str | None:
    """The code of the fund whose audit chain this is."""
    kind, _, number = scope.partition(":")
    if kind != "mandate" or not number.isdecimal():
        return None
    return Mandate.objects.filter(pk=number).values_list("fund__code", flat=True).first()


def run(_: int) -> None:
    """The damage goes to the log alone: its wording may name another tenant's fund."""
    damage = [message for found in verification.verify().values() for message in found]
    for message in damage:
        logger.error("Verification: %s", message)
    with transaction.atomic():
        duties.clear_alarms(System.SCHEDULER, JOB, but=str(business_today()) if damage else None)
        if damage:
            scopes = [each.scope for each in Organisation.objects.filter(side=Side.CUSTODIAN).order_by("pk")]
            message = msg("The nightly verification found damaged records. Ask the operator to run custody verify.")
            duties.notify(System.SCHEDULER, scopes, JOB, str(business_today()), message, reverse("notices"), alarm=True)
        trail.record(System.SCHEDULER, "records.verified", trail.PLATFORM, problems=len(damage))
