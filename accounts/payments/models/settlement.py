"""What settlement keeps beyond the books: shortfalls, and the papers of term deposits."""

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.opening.models import Paper
from custody.runtime.fields import ExactField
from funds.archive.models import Document
from funds.registry.models import Mandate


class Shortfall(models.Model):
    """Too little money or too few securities for a settlement with the exchanges."""

    class Kind(models.TextChoices):
        OVERDRAFT = "overdraft", _("Overdraft")
        OVERSALE = "oversale", _("Oversale")

    class Status(models.TextChoices):
        WARNED = "warned", _("Warned")
        DEFAULT = "default", _("In default")
        SECURED = "secured", _("Collateral frozen")
        DISPOSED = "disposed", _("Collateral sold")
        MADE_GOOD = "made_good", _("Made good")

    mandate = models.ForeignKey(Mandate, models.PROTECT, related_name="shortfalls")
    kind = models.CharField(max_length=12, choices=Kind.choices)
    #: An overdraft's settlement date, or the reference of the sale.
    reference = models.CharField(max_length=100)
    trade_date = models.DateField()
    status = models.CharField(max_length=12, choices=Status.choices)
    #: The money that is lacking, or the proceeds of the oversale, which are withheld.
    amount = ExactField()
    security = models.CharField(max_length=24, blank=True)
    quantity = ExactField(null=True)
    #: When it must be topped up or made good.
    due_at = models.DateTimeField()
    #: The frozen securities: each code and its quantity.
    collateral = models.JSONField(default=dict)
    ended_on = models.DateField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["mandate", "kind", "reference"], condition=models.Q(ended_on=None), name="one_open_shortfall"
            )
        ]

    def __str__(self) -> str:
        return f"{self.mandate.fund.code} {self.reference}"

    def get_absolute_url(self) -> str:
        return reverse("shortfall", args=[self.pk])

    @property
    def topic(self) -> str:
        return f"shortfall:{self.pk}"


class DepositRecord(models.Model):
    """A term deposit's agreement, its certificate, or one quarter's statement. The latest of each counts."""

    AGREEMENT, CERTIFICATE = "agreement", "certificate"

    mandate = models.ForeignKey(Mandate, models.PROTECT, related_name="deposit_records")
    #: The deposit's, in the books.
    reference = models.CharField(max_length=64)
    #: One of the two above, or a quarter such as 2025Q1.
    what = models.CharField(max_length=12)
    day = models.DateField()
    document = models.ForeignKey(Document, models.PROTECT, null=True, related_name="+")
    paper = models.ForeignKey(Paper, models.PROTECT, null=True, related_name="+")
    #: The principal that a statement shows.
    balance = ExactField(null=True)
