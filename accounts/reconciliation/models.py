"""What the outside world reported, how it was matched with the books, and what is left over."""

import datetime
from decimal import Decimal
from typing import Any

from django.contrib.postgres.fields import ArrayField
from django.contrib.postgres.indexes import GinIndex
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.reconciliation.feeds import FEEDS
from accounts.reconciliation.rules.matching import Item
from custody.access.models import Approval, Organisation, User
from custody.core.messages import Message
from custody.core.money import ZERO
from custody.runtime.fields import ExactField
from funds.intake.models import SourcedRow, SourceFile, only_current
from funds.registry.models import Mandate


def item_to_json(item: Item) -> dict[str, Any]:
    figures = {"date": str(item.date), "amount": f"{item.amount:f}", "quantity": f"{item.quantity:f}"}
    return {"key": item.key, "subject": item.subject, "text": item.text, "link": item.link} | figures


def item_from_json(data: dict[str, Any]) -> Item:
    typed: dict[str, Any] = {name: Decimal(data[name]) for name in ("amount", "quantity")}
    typed["date"] = datetime.date.fromisoformat(data["date"])
    return Item(**data | typed)


class Setup(models.Model):
    """How one fund is reconciled."""

    class Booking(models.TextChoices):
        AUTOMATIC = "automatic", _("Book them unless the fund gets them as plain tables")
        ALWAYS = "always", _("Book them")
        NEVER = "never", _("Only compare them")

    mandate = models.OneToOneField(Mandate, models.PROTECT, related_name="reconciliation")
    #: No source is missed before this day. With none, it is the day of the first run or of the source's first file.
    since = models.DateField(null=True)
    trades = models.CharField(max_length=12, choices=Booking.choices, default=Booking.AUTOMATIC)
    flows = models.CharField(max_length=12, choices=Booking.choices, default=Booking.AUTOMATIC)
    #: The feeds that are not missed when they do not arrive.
    waived = ArrayField(models.CharField(max_length=24), default=list)
    #: In working days.
    escalate_after = models.PositiveSmallIntegerField(default=3)
    owner = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")


class OfParty(models.Model):
    custodian = models.ForeignKey(Organisation, models.PROTECT, related_name="+", db_index=False)
    #: None for the pooled reserve.
    mandate = models.ForeignKey(Mandate, models.PROTECT, null=True, related_name="+", db_index=False)

    class Meta:
        abstract = True

    @property
    def party(self) -> Mandate | Organisation:
        return self.mandate or self.custodian


def of(party: Mandate | Organisation) -> dict[str, Any]:
    """The fields, or the filter, for a fund's rows or for those of a custodian's pool."""
    if isinstance(party, Mandate):
        return {"custodian": party.organisation, "mandate": party}
    return {"custodian": party, "mandate": None}


class Run(OfParty):
    """How far the reconciliation has got, so that the next run need not go over the whole history."""

    began = models.DateField()
    at = models.DateTimeField(null=True)
    #: The ids of the last arrival and the last closed day that it saw.
    last_arrival = models.BigIntegerField(default=0)
    last_day = models.BigIntegerField(default=0)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["custodian", "mandate"], nulls_distinct=False, name="one_run_a_party")
        ]


class OfFeed(OfParty):
    feed = models.CharField(max_length=24)

    class Meta:
        abstract = True

    @property
    def feed_title(self) -> Message:
        return FEEDS[self.feed].title


class Arrival(OfFeed):
    """The days that a file speaks for, even those on which it has no rows."""

    file = models.ForeignKey(SourceFile, models.PROTECT, related_name="+")
    account = models.CharField(max_length=64, blank=True)
    first = models.DateField()
    last = models.DateField()
    #: A statement's balances.
    opening = ExactField(null=True)
    closing = ExactField(null=True)
    is_withdrawn = models.BooleanField(default=False)

    class Meta:
        indexes = [models.Index(fields=["mandate", "feed"]), models.Index(fields=["custodian", "account"])]


class Advice(OfFeed, SourcedRow):
    """One thing that an outside party reported: a statement's line, a trade, a holding or a balance."""

    #: What makes it the same thing in another file.
    key = models.CharField(max_length=250)
    account = models.CharField(max_length=64, blank=True)
    date = models.DateField()
    reference = models.TextField(blank=True)
    subject = models.CharField(max_length=64, blank=True)
    #: Both are signed as the fund sees them: what comes in is positive.
    quantity = ExactField(max_digits=28, decimal_places=8, default=ZERO)
    amount = ExactField(default=ZERO)
    #: After a statement's line.
    balance = ExactField(null=True)
    #: What a trade settles for, with its interest and charges.
    net = ExactField(null=True)
    counterparty = models.TextField(blank=True)
    counterparty_account = models.TextField(blank=True)
    memo = models.TextField(blank=True)

    class Meta:
        constraints = [only_current("one_advice_a_key", "custodian", "feed", "key")]
        indexes = [models.Index(fields=["mandate", "feed", "date"]), models.Index(fields=["key"])]

    def get_absolute_url(self) -> str:
        return reverse("reconciliation_row", args=[self.pk])


class Match(OfFeed):
    class Rule(models.TextChoices):
        REFERENCE = "reference", _("By reference")
        AMOUNT = "amount", _("By amount and date")
        NEAR = "near", _("By amount, a few days apart")
        MANY = "many", _("One to many")
        TOTALS = "totals", _("By the day's totals")
        REVERSED = "reversed", _("Booked and taken back")
        MANUAL = "manual", _("By hand")

    rule = models.CharField(max_length=12, choices=Rule.choices)
    #: The days of its earliest and its latest item.
    first = models.DateField()
    last = models.DateField()
    #: Our items as they stood. Their keys come from their content, and so outlive a replay that changes nothing.
    ours = models.JSONField()
    #: The ids of advices.
    theirs = ArrayField(models.BigIntegerField())
    approval = models.ForeignKey(Approval, models.PROTECT, null=True, related_name="+", db_index=False)
    #: One of its items has since been corrected, or a person has undone it.
    is_void = models.BooleanField(default=False)
    #: By a person, so it is never made again by rule.
    is_rejected = models.BooleanField(default=False)

    class Meta:
        indexes = [
            models.Index(fields=["mandate", "feed", "last"]),
            GinIndex(fields=["theirs"], name="matches_of_an_advice"),
        ]

    def __str__(self) -> str:
        return f"M{self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("reconciliation_match", args=[self.pk])

    @property
    def our_items(self) -> list[Item]:
        return list(map(item_from_json, self.ours))

    @property
    def keys(self) -> tuple[frozenset[str], frozenset[str]]:
        return frozenset(item["key"] for item in self.ours), frozenset(map(str, self.theirs))


class Break(OfFeed):
    class Status(models.TextChoices):
        OPEN = "open", _("Unresolved")
        CLEARED = "cleared", _("Closed itself")
        MATCHED = "matched", _("Matched by hand")
        ACCEPTED = "accepted", _("Accepted as it stands")

    #: Its finding's.
    key = models.TextField()
    kind = models.CharField(max_length=12)
    #: The day that it is about, from which its age runs.
    date = models.DateField()
    #: The last day of a source's absence, or the latest day on which two balances differed.
    through = models.DateField(null=True)
    message = models.JSONField()
    ours = ExactField(max_digits=28, decimal_places=8, null=True)
    theirs = ExactField(max_digits=28, decimal_places=8, null=True)
    #: By side, the items that can be matched by hand.
    items = models.JSONField()
    status = models.CharField(max_length=12, choices=Status.choices, default=Status.OPEN)
    owner = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    explanation = models.TextField(blank=True)
    opened_on = models.DateField()
    escalated_on = models.DateField(null=True)
    closed_on = models.DateField(null=True)
    #: The one that a person made of it.
    match = models.ForeignKey(Match, models.PROTECT, null=True, related_name="+", db_index=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["custodian", "mandate", "feed", "key"],
                condition=Q(status="open"),
                nulls_distinct=False,
                name="one_open_break_a_key",
            )
        ]
        indexes = [models.Index(fields=["mandate", "status"])]

    def __str__(self) -> str:
        return f"B{self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("reconciliation_break", args=[self.pk])

    @property
    def what(self) -> Message:
        return Message.from_json(self.message)

    @property
    def difference(self) -> Decimal | None:
        """Ours less theirs."""
        return None if self.ours is None and self.theirs is None else (self.ours or ZERO) - (self.theirs or ZERO)

    @property
    def has_items(self) -> bool:
        return any(self.items)

    @property
    def of_same_source(self) -> "models.QuerySet[Break]":
        """Itself among them."""
        return Break.objects.filter(custodian=self.custodian_id, mandate=self.mandate_id, feed=self.feed)

    def side(self, side: int) -> list[Item]:
        return list(map(item_from_json, self.items[side]))
