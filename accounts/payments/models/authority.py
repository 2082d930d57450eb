"""Who may instruct, and whom the fund pays."""

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from custody.access.models import Organisation, User
from custody.runtime.fields import ExactField
from funds.archive.models import Document
from funds.registry.models import Mandate


class Authorisation(models.Model):
    """A manager's notice to one custodian (授权通知)."""

    class Status(models.TextChoices):
        DRAFT = "draft", _("Draft")
        SENT = "sent", _("Awaiting confirmation")
        CONFIRMED = "confirmed", _("Confirmed")
        REJECTED = "rejected", _("Sent back")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    manager = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    reference = models.CharField(max_length=64)
    status = models.CharField(max_length=12, choices=Status.choices, default=Status.DRAFT)
    #: The time that it states. With none it is meant to take effect as soon as it can.
    stated_at = models.DateTimeField(null=True)
    #: The sealed notice itself, and the specimen of the reserved seal.
    scan = models.ForeignKey(Document, models.PROTECT, related_name="+")
    seal = models.ForeignKey(Document, models.PROTECT, related_name="+")
    sent_at = models.DateTimeField(null=True)
    confirmed_at = models.DateTimeField(null=True)
    original_received_on = models.DateField(null=True)

    def __str__(self) -> str:
        return self.reference

    def get_absolute_url(self) -> str:
        return reverse("authorisation", args=[self.pk])


class Coverage(models.Model):
    """A notice's effect on one of its funds, each of which has its own terms."""

    notice = models.ForeignKey(Authorisation, models.PROTECT, related_name="coverages")
    mandate = models.ForeignKey(Mandate, models.PROTECT, related_name="coverages")
    effective_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["notice", "mandate"], name="one_coverage_a_fund")]


class Signatory(models.Model):
    notice = models.ForeignKey(Authorisation, models.PROTECT, related_name="signatories")
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    may_send = models.BooleanField()
    may_sign = models.BooleanField()
    #: The codes of the funds, and the kinds of instruction.
    funds = ArrayField(models.CharField(max_length=12))
    kinds = ArrayField(models.CharField(max_length=16))
    #: For one instruction. None is no limit.
    limit = ExactField(null=True)
    specimen = models.ForeignKey(Document, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["notice", "user"], name="one_signatory_a_person")]


class Payee(models.Model):
    """The account designated for a fee or for the registrar's money. The latest in effect for a purpose counts."""

    class Purpose(models.TextChoices):
        CLEARING = "clearing", _("The registrar's clearing account")
        MANAGEMENT = "management", _("Management fee")
        CUSTODY = "custody", _("Custody fee")
        SALES_SERVICE = "sales_service", _("Sales service fee")

    mandate = models.ForeignKey(Mandate, models.PROTECT, related_name="payees")
    purpose = models.CharField(max_length=16, choices=Purpose.choices)
    name = models.CharField(max_length=200)
    number = models.CharField(max_length=64)
    bank = models.CharField(max_length=200)
    effective = models.DateField()
    letter = models.ForeignKey(Document, models.PROTECT, related_name="+")
