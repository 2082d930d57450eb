"""Nothing here is edited: a later row of the same day stands in place of an earlier one."""

from decimal import Decimal
from functools import cached_property

from django.db import models

from accounts.books.models import Day
from accounts.money.rules.allocation import Outcome, Total, Wrong
from custody.access.models import User
from custody.runtime.fields import ExactField
from funds.archive.models import Document
from funds.registry.models import Mandate


class Concentration(models.Model):
    """The manager's report of what the ten largest holders had at the end of a trading day."""

    mandate = models.ForeignKey(Mandate, models.PROTECT, related_name="concentrations", db_index=False)
    date = models.DateField()
    percent = ExactField(decimal_places=4)
    sender = models.ForeignKey(User, models.PROTECT, related_name="+")
    sent_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        indexes = [models.Index(fields=["mandate", "date"])]


class Allocation(models.Model):
    """A check of the registrar's file against one close of a day. It names no holder."""

    mandate = models.ForeignKey(Mandate, models.PROTECT, related_name="allocations")
    day = models.ForeignKey(Day, models.PROTECT, related_name="+")
    document = models.ForeignKey(Document, models.PROTECT, related_name="+")
    sender = models.ForeignKey(User, models.PROTECT, related_name="+")
    checked_at = models.DateTimeField(auto_now_add=True)
    agrees = models.BooleanField()
    findings = models.JSONField()

    def __str__(self) -> str:
        return f"{self.mandate.fund.code} {self.day.date}"

    def get_absolute_url(self) -> str:
        return self.mandate.url("allocation", self.pk)

    @cached_property
    def outcome(self) -> Outcome:
        totals, count, wrong = self.findings
        return Outcome(
            [Total(name, accounts, *map(Decimal, sums)) for name, accounts, *sums in totals],
            count,
            [Wrong(row, *map(Decimal, figures)) for row, *figures in wrong],
        )
