"""Each holds where a matter stands now. How it came there is in its steps.

`mandate` and `manager` are the two parties that it concerns. A matter still open at a handover passes to the successor.
"""

from datetime import date

from django.db import models
from django.urls import reverse

from accounts.books.models import Day
from custody.access.models import Approval
from custody.access.roles import Side
from custody.core.dates import add_months
from custody.core.messages import Message, msg, verbatim
from custody.runtime.fields import ExactField
from funds.archive.models import Document
from funds.registry.models import Mandate
from reporting.succession.rules import votes

SIDES = {"manager": msg("Manager"), "custodian": msg("Custodian")}
CONVENERS = SIDES | {"holders": msg("Holders of 10% or more")}
#: A successor is elected within this many months of a party's duties ending.
ELECTION_MONTHS = 6


class Meeting(models.Model):
    """A holders' meeting (基金份额持有人大会) on one matter."""

    STATUSES = {
        "called": msg("Called"),
        "cancelled": msg("Called off"),
        "inquorate": msg("No quorum"),
        "rejected": msg("Voted down"),
        "passed": msg("Resolved"),
    }

    mandate = models.ForeignKey(Mandate, models.PROTECT, related_name="meetings")
    manager = models.ForeignKey(Mandate, models.PROTECT, related_name="+")
    matter = models.CharField(max_length=12)
    motion = models.TextField()
    convener = models.CharField(max_length=12)
    called_on = models.DateField()
    record_date = models.DateField()
    held_on = models.DateField()
    #: The meeting without a quorum that it follows.
    reconvenes = models.ForeignKey("self", models.PROTECT, null=True, related_name="seconds")
    needs_approval = models.BooleanField()
    status = models.CharField(max_length=12, default="called")
    units = ExactField(null=True)
    present = ExactField(null=True)
    in_favour = ExactField(null=True)
    filed_on = models.DateField(null=True)
    approved_on = models.DateField(null=True)
    announced_on = models.DateField(null=True)

    def __str__(self) -> str:
        return f"{self.mandate.fund.code} {self.held_on}"

    def get_absolute_url(self) -> str:
        return reverse("meeting", args=[self.pk])

    @property
    def subject(self) -> str:
        return f"meeting:{self.pk}"

    @property
    def title(self) -> Message:
        return votes.MATTERS[self.matter]

    @property
    def in_force_on(self) -> date | None:
        if self.status != "passed":
            return None
        return self.approved_on if self.needs_approval else self.held_on

    @property
    def is_concluded(self) -> bool:
        return bool(self.filed_on and self.announced_on) if self.status == "passed" else self.status != "called"

    @property
    def files(self) -> str:
        """The side that files it. Holders who convene have no sign-in, so the manager records what they do."""
        return self.convener if self.convener in SIDES else Side.MANAGER

    @property
    def announces(self) -> str:
        """A change of party is announced by the side that stays."""
        return {"manager": Side.CUSTODIAN, "custodian": Side.MANAGER}.get(self.matter, self.files)


class Change(models.Model):
    """One party's replacement, as far as one handover. An interim party's own replacement is the next."""

    REASONS = {
        "dismissed": msg("Dismissal by the holders"),
        "disqualified": msg("Its licence was withdrawn"),
        "dissolved": msg("It was dissolved or is bankrupt"),
        "contract": msg("Another ground in the fund contract"),
    }
    STATUSES = {
        "open": msg("Awaiting a nomination"),
        "nominated": msg("Nominated"),
        "elected": msg("Elected"),
        "chosen": msg("Awaiting a handover date"),
        "dated": msg("Handover date fixed"),
        "stated": msg("Agreeing the assets"),
        "handed_over": msg("Handed over"),
        "audited": msg("Handed over and audited"),
        "retained": msg("The interim party was elected"),
        "withdrawn": msg("Withdrawn"),
        "lapsed": msg("Overtaken by the fund's end"),
    }

    mandate = models.ForeignKey(Mandate, models.PROTECT, related_name="changes")
    manager = models.ForeignKey(Mandate, models.PROTECT, related_name="+")
    side = models.CharField(max_length=12, choices=Side.choices)
    reason = models.CharField(max_length=12)
    #: The day on which the duties of the party to be replaced ended.
    arose = models.DateField()
    #: The handover to an interim party that this follows.
    follows = models.OneToOneField("self", models.PROTECT, null=True, related_name="sequel")
    nominee = models.CharField(max_length=200, blank=True)
    nominator = models.CharField(max_length=12, blank=True)
    nominated_on = models.DateField(null=True)
    interim = models.CharField(max_length=200, blank=True)
    meeting = models.ForeignKey(Meeting, models.PROTECT, null=True, related_name="changes")
    #: Who takes over, once that is settled. A name, since it may join the installation only later, or never.
    successor = models.CharField(max_length=200, blank=True)
    #: The successor's name as names are compared.
    successor_key = models.CharField(max_length=200, blank=True)
    #: The successor's first day.
    handover_on = models.DateField(null=True)
    stated = models.ForeignKey(Day, models.PROTECT, null=True, related_name="+")
    statement = models.ForeignKey(Document, models.PROTECT, null=True, related_name="+")
    successor_agreed = models.ForeignKey(Approval, models.PROTECT, null=True, related_name="+")
    manager_agreed = models.ForeignKey(Approval, models.PROTECT, null=True, related_name="+")
    #: None for a custodian outside this installation.
    incoming = models.OneToOneField(Mandate, models.PROTECT, null=True, related_name="began_with")
    audited_on = models.DateField(null=True)
    #: Empty while it is open.
    outcome = models.CharField(max_length=12, blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["mandate", "side"], condition=models.Q(outcome=""), name="one_open_change")
        ]

    def __str__(self) -> str:
        return f"{self.mandate.fund.code} {self.arose}"

    def get_absolute_url(self) -> str:
        return reverse("change", args=[self.pk])

    @property
    def subject(self) -> str:
        return f"change:{self.pk}"

    @property
    def title(self) -> Message:
        return votes.MATTERS[self.side]

    @property
    def outgoing(self) -> Mandate:
        return self.mandate if self.side == Side.CUSTODIAN else self.manager

    @property
    def elect_by(self) -> date:
        return add_months(self.arose, ELECTION_MONTHS)

    @property
    def is_elected(self) -> bool:
        return bool(self.meeting and self.meeting.status == "passed")

    @property
    def is_to_interim(self) -> bool:
        return bool(self.successor) and not (self.is_elected and self.meeting and self.meeting.is_concluded)

    @property
    def status(self) -> str:
        if self.outcome:
            return "audited" if self.audited_on else self.outcome
        if self.successor:
            return "stated" if self.stated_id else "dated" if self.handover_on else "chosen"
        return "elected" if self.is_elected else "nominated" if self.nominee else "open"


class Liquidation(models.Model):
    REASONS = {
        "resolution": msg("The holders resolved to end it"),
        "expiry": msg("Its term expired"),
        "no_successor": msg("No successor took over within six months"),
        "sponsored": msg("A sponsored fund below 200 million yuan after three years"),
        "contract": msg("Another ground in the fund contract"),
    }
    #: In their order.
    STATUSES = {
        "terminated": msg("Contract ended"),
        "formed": msg("Group formed"),
        "realised": msg("Assets realised"),
        "reported": msg("Report drawn up"),
        "confirmed": msg("Report confirmed"),
        "audited": msg("Audit and legal opinion"),
        "filed": msg("Filed with the regulator"),
        "published": msg("Report published"),
        "closed": msg("Liquidated"),
    }

    mandate = models.OneToOneField(Mandate, models.PROTECT, related_name="liquidation")
    manager = models.ForeignKey(Mandate, models.PROTECT, related_name="+")
    reason = models.CharField(max_length=12)
    #: The fund's last day of operation.
    ended = models.DateField()
    status = models.CharField(max_length=12, default="terminated")
    formed_on = models.DateField(null=True)
    finish_by = models.DateField(null=True)
    realised_on = models.DateField(null=True)
    #: What the report leaves to the holders.
    remainder = ExactField(null=True)
    filed_on = models.DateField(null=True)
    published_on = models.DateField(null=True)
    paid_out_on = models.DateField(null=True)

    def __str__(self) -> str:
        return str(self.mandate)

    def get_absolute_url(self) -> str:
        return reverse("liquidation", args=[self.pk])

    @property
    def subject(self) -> str:
        return f"liquidation:{self.pk}"

    @property
    def title(self) -> Message:
        return msg("Liquidation")

    def has_reached(self, status: str) -> bool:
        order = list(self.STATUSES)
        return order.index(self.status) >= order.index(status)


class Ask(models.Model):
    """One side's request to the other for papers or data."""

    KINDS = {
        "aml": msg("Papers for anti-money-laundering checks"),
        "benchmark": msg("Benchmark data"),
        "inspection": msg("Records for a check of the other side's work"),
    }

    mandate = models.ForeignKey(Mandate, models.PROTECT, related_name="asks")
    manager = models.ForeignKey(Mandate, models.PROTECT, related_name="+")
    #: The side that is to answer.
    party = models.CharField(max_length=12, choices=Side.choices)
    kind = models.CharField(max_length=12)
    wanted = models.CharField(max_length=200)
    asked_on = models.DateField()
    due = models.DateField()


class Delivery(models.Model):
    """What one side sent for something that it owed, and what the other made of it."""

    STATUSES = {"sent": msg("Awaiting the other side"), "accepted": msg("Accepted"), "returned": msg("Sent back")}

    mandate = models.ForeignKey(Mandate, models.PROTECT, related_name="paper_deliveries")
    manager = models.ForeignKey(Mandate, models.PROTECT, related_name="+")
    party = models.CharField(max_length=12, choices=Side.choices)
    #: Those of the duty that it is for.
    kind = models.CharField(max_length=32)
    period = models.CharField(max_length=40)
    message = models.JSONField()
    note = models.TextField(blank=True)
    document = models.ForeignKey(Document, models.PROTECT, related_name="+")
    sent_on = models.DateField()
    status = models.CharField(max_length=12, default="sent")
    #: For notice of a fee account: the account, as a step's payload.
    account = models.JSONField(null=True)

    def __str__(self) -> str:
        return f"{self.mandate.fund.code} {self.kind} {self.period}"

    def get_absolute_url(self) -> str:
        return reverse("paper_delivery", args=[self.pk])

    @property
    def subject(self) -> str:
        return f"delivery:{self.pk}"

    @property
    def title(self) -> Message:
        return Message.from_json(self.message)


Matter = Meeting | Change | Liquidation | Delivery


def named(matter: Matter) -> Message:
    return msg("{subject}: {news}", subject=verbatim(matter.mandate), news=matter.title)
