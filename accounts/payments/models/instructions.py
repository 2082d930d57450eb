"""An instruction, and each change of its status."""

from decimal import Decimal
from typing import Any, NamedTuple

from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.books.engine.chart import Key
from accounts.books.models import Payment
from accounts.payments.models.authority import Authorisation
from accounts.payments.rules.findings import Finding, Outcome
from accounts.payments.rules.kinds import KINDS, RECEIPTS
from custody.access.models import User
from custody.core.digests import digest
from custody.core.messages import Message, msg
from custody.runtime.fields import ExactField
from funds.archive.models import Document
from funds.registry.models import Mandate

#: What the manager stated. The database refuses any change to it.
CONTENT = (
    *("reference", "kind", "payer_name", "payer_account", "payee_name", "payee_account", "payee_bank"),
    *("amount", "amount_in_words", "purpose", "pay_on", "pay_by"),
    *("deal", "deal_reference", "security", "quantity", "price", "maturity", "settlement_method"),
    *("fee", "share_class", "period", "expense"),
)


class Tie(NamedTuple):
    """A part of an instruction's money, and what it pays, as `accounts.books.models.Payment` names it."""

    kind: str
    reference: str
    #: Money out is positive.
    amount: Decimal
    key: Key

    @property
    def name(self) -> tuple[str, str]:
        return self.kind, self.reference

    def payment(self, origin: str = "", *, is_failure: bool = False) -> Payment:
        facts = {"kind": self.kind, "reference": self.reference, "amount": self.amount, **self.key._asdict()}
        return Payment(origin=origin, is_failure=is_failure, **facts)


class Status(models.TextChoices):
    RECEIVED = "received", _("Received")
    HELD = "held", _("On hold")
    CHECKED = "checked", _("Checked")
    APPROVED = "approved", _("Approved")
    EXECUTED = "executed", _("Executed")
    CONFIRMED = "confirmed", _("Confirmed")
    REFUSED = "refused", _("Refused")
    CANCELLED = "cancelled", _("Cancelled")
    FAILED = "failed", _("Failed")


WAITING = (Status.RECEIVED, Status.HELD, Status.CHECKED)
UNPAID = (*WAITING, Status.APPROVED)
PAID = (Status.EXECUTED, Status.CONFIRMED)


def _text(length: int) -> Any:
    return models.CharField(max_length=length, blank=True)


def _person() -> Any:
    return models.ForeignKey(User, models.PROTECT, null=True, related_name="+")


class Instruction(models.Model):
    class Channel(models.TextChoices):
        DIRECT = "direct", _("Form or API")
        BATCH = "batch", _("The manager's batch file")
        PAPER = "paper", _("Keyed in from paper")
        FILE = "file", _("A file loaded by the custodian")

    mandate = models.ForeignKey(Mandate, models.PROTECT, related_name="instructions")
    #: The manager's mandate when it arrived. No other manager sees it.
    manager = models.ForeignKey(Mandate, models.PROTECT, related_name="+")
    #: The sender's own id.
    reference = models.CharField(max_length=64)
    kind = models.CharField(max_length=16)
    payer_name = _text(420)
    payer_account = _text(70)
    payee_name = _text(420)
    payee_account = _text(70)
    payee_bank = _text(200)
    amount = ExactField()
    amount_in_words = _text(200)
    purpose = _text(200)
    pay_on = models.DateField()
    #: The hour by which the money must arrive, as 14:30.
    pay_by = _text(5)
    deal = _text(16)
    deal_reference = _text(64)
    security = _text(24)
    quantity = ExactField(null=True)
    price = ExactField(decimal_places=8, null=True)
    maturity = models.DateField(null=True)
    settlement_method = _text(64)
    fee = _text(16)
    share_class = _text(16)
    period = _text(7)
    expense = _text(16)

    channel = models.CharField(max_length=8, choices=Channel.choices)
    #: The manager's two people. For a paper or a loaded file, those whose signatures the custodian read on it.
    sender = _person()
    signer = _person()
    arrived_at = models.DateTimeField()
    #: The notice that was in force when it arrived.
    notice = models.ForeignKey(Authorisation, models.PROTECT, null=True, related_name="+")

    status = models.CharField(max_length=12, choices=Status.choices, default=Status.RECEIVED)
    #: When it counts as received: its arrival, or the end of its last hold.
    received_at = models.DateTimeField()
    #: Held by a person, and so not released by the checks.
    is_stopped = models.BooleanField(default=False)
    stored_findings = models.JSONField(default=list)
    stored_ties = models.JSONField(default=list)
    #: The account that the checker chose for an expense or another payment.
    charged_to = _text(4)
    checker = _person()
    approver = _person()
    executor = _person()
    confirmer = _person()
    executed_on = models.DateField(null=True)
    payment_file = models.ForeignKey(Document, models.PROTECT, null=True, related_name="+")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["mandate", "manager", "reference"], name="one_instruction_a_reference"),
            models.CheckConstraint(condition=Q(amount__gt=0), name="instruction_has_an_amount"),
            models.CheckConstraint(
                condition=~Q(status__in=["approved", *PAID])
                | (Q(checker__isnull=False, approver__isnull=False) & ~Q(checker=F("approver"))),
                name="approved_by_a_second_person",
            ),
            models.CheckConstraint(condition=~Q(confirmer=F("executor")), name="confirmed_by_a_second_person"),
        ]
        indexes = [models.Index(fields=["status", "mandate"]), models.Index(fields=["mandate", "pay_on"])]

    def __str__(self) -> str:
        return self.reference

    def get_absolute_url(self) -> str:
        return reverse("instruction", args=[self.pk])

    @property
    def label(self) -> Message:
        return msg("{fund}, instruction {name}", fund=self.mandate, name=self)

    @property
    def subject(self) -> str:
        """Its documents' and its notices'."""
        return f"instruction:{self.pk}"

    @property
    def kind_name(self) -> Message:
        return KINDS[self.kind]

    @property
    def is_on_paper(self) -> bool:
        """Whether nobody sent and signed it in the portal, so that its seal and signatures are what counts."""
        return self.channel in (self.Channel.PAPER, self.Channel.FILE)

    @property
    def is_late(self) -> bool:
        return any(each["outcome"] == Outcome.LATE for each in self.stored_findings)

    @property
    def is_receipt(self) -> bool:
        return self.deal in RECEIPTS

    @property
    def outgoing(self) -> Decimal:
        """The amount, negative where the money comes in."""
        return -self.amount if self.is_receipt else self.amount

    @property
    def own_name(self) -> str:
        """That of its tie, where it pays no deal."""
        return f"{self.reference} #{self.pk}"

    @property
    def other_party(self) -> str:
        return self.payer_name if self.is_receipt else self.payee_name

    @property
    def content(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in CONTENT}

    @property
    def digest(self) -> str:
        """Stored trails depend on this form, so it must never change."""
        return digest({name: v.normalize() if isinstance(v, Decimal) else v for name, v in self.content.items()})

    @property
    def findings(self) -> list[Finding]:
        return [Finding.from_json(each) for each in self.stored_findings]

    @property
    def ties(self) -> list[Tie]:
        return [Tie(kind, name, Decimal(amount), Key(*key)) for kind, name, amount, key in self.stored_ties]


class Progress(models.Model):
    """A change of status, as both sides are told it."""

    instruction = models.ForeignKey(Instruction, models.PROTECT, related_name="progress")
    status = models.CharField(max_length=12, choices=Status.choices)
    message = models.JSONField(null=True)
    at = models.DateTimeField()

    class Meta:
        ordering = ["pk"]

    @property
    def reason(self) -> Message | None:
        return Message.from_json(self.message) if self.message else None
