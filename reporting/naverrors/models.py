from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.valuation.rules.statement import ClassFigures
from custody.core.messages import Message, msg
from custody.core.money import ZERO
from custody.runtime.fields import ExactField
from custody.workflows.payloads import decode
from funds.registry.models import Mandate
from reporting.naverrors import rules


class NavError(models.Model):
    class Status(models.TextChoices):
        OPEN = "open", _("Being worked out")
        ASSESSED = "assessed", _("Awaiting the manager")
        AGREED = "agreed", _("To be made good")
        SETTLED = "settled", _("Settled")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    mandate = models.ForeignKey(Mandate, models.PROTECT, related_name="nav_errors")
    manager = models.ForeignKey(Mandate, models.PROTECT, related_name="+")
    status = models.CharField(max_length=12, choices=Status, default=Status.OPEN)
    #: The valuation days that may be wrong.
    first = models.DateField()
    last = models.DateField()
    found_on = models.DateField()
    origin = models.CharField(max_length=12)
    cause = models.TextField()
    #: The rows that the custodian's assessment fixed, as a step's payload.
    assessment = models.JSONField(null=True)
    #: In percent, of the days on which both were wrong.
    custodian_share = ExactField(decimal_places=12, null=True)
    assessed_on = models.DateField(null=True)
    agreed_on = models.DateField(null=True)
    reported_on = models.DateField(null=True)
    announced_on = models.DateField(null=True)
    settled_on = models.DateField(null=True)

    def __str__(self) -> str:
        return f"{self.mandate.fund.code} {self.reference}"

    def get_absolute_url(self) -> str:
        return reverse("nav_error", args=[self.pk])

    @property
    def reference(self) -> str:
        return f"E{self.pk}"

    @property
    def title(self) -> Message:
        return msg("Valuation error {name}", name=self.reference)

    @property
    def topic(self) -> str:
        return f"nav_error:{self.pk}"

    @property
    def assessed(self) -> list[rules.Row]:
        return [rules.Row._make([*row, ClassFigures(*figures)]) for *row, figures in decode(self.assessment or [])]

    @property
    def division(self) -> rules.Division:
        return rules.divide(self.assessed, self.custodian_share or ZERO)
