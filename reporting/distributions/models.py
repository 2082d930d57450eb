"""A plan's dates and amounts never change: a different plan is a new one. The migration's guards hold to that."""

from decimal import Decimal

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.books.engine.records import Allotment, Payout
from custody.core.messages import Message, msg
from custody.core.money import ZERO, round_to
from custody.runtime.fields import ExactField
from funds.registry.models import Mandate
from reporting.distributions.rules import Plan


class Distribution(models.Model):
    class Status(models.TextChoices):
        PROPOSED = "proposed", _("Under review")
        DISSENT = "dissent", _("Dissent recorded")
        AGREED = "agreed", _("To be announced")
        ANNOUNCED = "announced", _("Announced")
        ALLOTTED = "allotted", _("Allotted")
        WITHDRAWN = "withdrawn", _("Withdrawn")
        #: Made before these books begin. It counts in the cumulative NAV and in its year's number.
        EARLIER = "earlier", _("Before the take-on")

    #: Those that the books follow.
    IN_FORCE = (Status.AGREED, Status.ANNOUNCED, Status.ALLOTTED, Status.EARLIER)

    mandate = models.ForeignKey(Mandate, models.PROTECT, related_name="distributions")
    manager = models.ForeignKey(Mandate, models.PROTECT, related_name="+")
    status = models.CharField(max_length=12, choices=Status.choices, default=Status.PROPOSED)
    #: 收益分配基准日: the close whose profit is distributed.
    base_date = models.DateField()
    record_date = models.DateField()
    ex_date = models.DateField()
    pay_date = models.DateField()
    priced_on = models.DateField()
    #: The manager says that another follows in the same open period.
    is_partial = models.BooleanField(default=False)
    received_on = models.DateField()
    reviewed_on = models.DateField(null=True)
    #: When the custodian's dissent was filed with the regulator.
    filed_on = models.DateField(null=True)
    announced_on = models.DateField(null=True)
    #: The registrar's result while it waits for the custodian, as a step's payload.
    offer = models.JSONField(null=True)
    offered_on = models.DateField(null=True)
    #: The registrar's dates for the amounts and for the new units, and when the custodian accepted the amounts.
    allotted_on = models.DateField(null=True)
    units_from = models.DateField(null=True)
    accepted_on = models.DateField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["mandate", "ex_date"],
                condition=~Q(status="withdrawn"),
                name="one_distribution_an_ex_date",
            )
        ]

    def __str__(self) -> str:
        return f"{self.mandate.fund.code} {self.title}"

    def get_absolute_url(self) -> str:
        return reverse("distribution", args=[self.pk])

    @property
    def reference(self) -> str:
        return f"FH{self.ex_date:%Y%m%d}"

    @property
    def title(self) -> Message:
        return msg("Distribution {name}", name=self.reference)

    @property
    def topic(self) -> str:
        return f"distribution:{self.pk}"

    @property
    def plan(self) -> Plan:
        parts, dates = self.parts.all(), (self.base_date, self.record_date, self.ex_date, self.pay_date)
        stated = {part.share_class: part.stated_profit or ZERO for part in parts}
        return Plan(*dates, {part.share_class: part.per_unit for part in parts}, stated, self.is_partial)

    @property
    def awaits_units(self) -> bool:
        return not self.units_from and any(part.reinvested for part in self.parts.all())


class Part(models.Model):
    """One class's. The last three are the registrar's, once accepted."""

    distribution = models.ForeignKey(Distribution, models.PROTECT, related_name="parts")
    share_class = models.CharField(max_length=16)
    per_unit = ExactField(decimal_places=8)
    #: The distributable profit on the base date, as the manager states it.
    stated_profit = ExactField(null=True)
    cash = ExactField(null=True)
    reinvested = ExactField(null=True)
    units = ExactField(null=True)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["distribution", "share_class"], name="one_part_a_class"),
            models.CheckConstraint(condition=Q(per_unit__gt=0), name="something_is_distributed"),
        ]

    @property
    def per_ten(self) -> Decimal:
        return round_to(10 * self.per_unit, 4)

    @property
    def payout(self) -> Payout:
        whole, allotment = self.distribution, None
        if whole.allotted_on:
            amounts = self.cash or ZERO, self.reinvested or ZERO, self.units or ZERO
            allotment = Allotment(whole.allotted_on, *amounts, whole.units_from if self.units else None)
        dates = whole.record_date, whole.ex_date, whole.pay_date, whole.priced_on
        return Payout(whole.reference, self.share_class, self.per_unit, *dates, allotment)
