"""The books and their inputs. The guards in the migrations keep them balanced, sealed and unedited."""

from decimal import Decimal
from functools import cached_property

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import Q
from django.db.models.functions import Cast

from accounts.books.engine import measures
from accounts.books.engine.chart import Key
from accounts.books.engine.ledger import ENTRY_KINDS
from accounts.books.engine.state import MoneyFigures, State
from custody.access.models import Approval, User
from custody.core.messages import Message
from custody.core.money import ZERO, round_to
from custody.runtime.compiled import compiled
from custody.runtime.fields import ExactField
from custody.workflows.payloads import decode
from funds.archive.models import Document
from funds.intake.models import SourcedRow, SourceFile, only_current
from funds.registry.models import Mandate


class Book(models.Model):
    MAIN = "main"

    mandate = models.ForeignKey(Mandate, models.PROTECT, related_name="books")
    name = models.CharField(max_length=40, default=MAIN)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["mandate", "name"], name="one_book_a_name")]


class Posting(models.Model):
    """The entries of one valuation day, or their reversal. Its digest is in the audit trail."""

    OPENING, CLOSE, REVERSAL = "opening", "close", "reversal"

    book = models.ForeignKey(Book, models.PROTECT, related_name="postings")
    date = models.DateField()
    kind = models.CharField(max_length=12)
    approval = models.ForeignKey(Approval, models.PROTECT, null=True, related_name="+")
    posted_at = models.DateTimeField(auto_now_add=True)


class Entry(models.Model):
    posting = models.ForeignKey(Posting, models.PROTECT, related_name="entries", db_constraint=False)
    #: The calendar day, which may be a holiday before the posting's valuation day.
    date = models.DateField()
    kind = models.CharField(max_length=24)
    reference = models.CharField(max_length=200, blank=True)

    @property
    def title(self) -> Message:
        return ENTRY_KINDS[self.kind]


class Line(models.Model):
    """The guards check its references once for a statement, where foreign keys would do so once for each line."""

    entry = models.ForeignKey(Entry, models.PROTECT, related_name="lines", db_constraint=False)
    book = models.ForeignKey(Book, models.PROTECT, related_name="lines", db_index=False, db_constraint=False)
    account = models.CharField(max_length=4)
    detail = models.CharField(max_length=16, blank=True)
    subject = models.CharField(max_length=200, blank=True)
    #: A debit is positive and a credit negative.
    amount = ExactField()
    quantity = ExactField(max_digits=24, decimal_places=6)
    source = models.ForeignKey(
        SourceFile, models.PROTECT, null=True, related_name="+", db_index=False, db_constraint=False
    )
    row = models.PositiveIntegerField(null=True)

    class Meta:
        indexes = [models.Index(fields=["book", "account", "subject"])]

    @property
    def key(self) -> Key:
        return Key(self.account, self.detail, self.subject)


class Day(models.Model):
    """A closed valuation day and the state that it left. Writing it seals its posting.

    A reopened day stays, marked by its reversal, so every NAV that was ever signed is kept.
    """

    book = models.ForeignKey(Book, models.PROTECT, related_name="days")
    date = models.DateField()
    #: The valuation day before. On an opening day it is the day itself.
    since = models.DateField()
    posting = models.OneToOneField(Posting, models.PROTECT, related_name="day")
    reversal = models.OneToOneField(Posting, models.PROTECT, null=True, related_name="reversed_day")
    snapshot = models.JSONField()
    #: Those held or traded at any time since the day before.
    securities = ArrayField(models.CharField(max_length=24))

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["book", "date"], condition=Q(reversal=None), name="one_close_a_day")
        ]
        indexes = [models.Index(fields=["book", "date"], name="days_with_reopened")]

    @cached_property
    def state(self) -> State:
        """Where the snapshot was deferred it is read as text, which is faster."""
        if "snapshot" in vars(self):
            return State.from_json(self.date, self.snapshot)
        return State.from_text(self.date, snapshot_text(self.pk)[0])

    @property
    def is_opening(self) -> bool:
        return self.since == self.date


@compiled
def snapshot_text(day: int) -> models.QuerySet[Day, str]:
    return Day.objects.filter(pk=day).values_list(Cast("snapshot", models.TextField()), flat=True)


class Nav(models.Model):
    """One class's figures on a day, as in the day's snapshot but open to queries."""

    day = models.ForeignKey(Day, models.PROTECT, related_name="navs")
    share_class = models.CharField(max_length=16)
    net_assets = ExactField()
    units = ExactField()
    #: None for a fund with no units left.
    unit_nav = ExactField(decimal_places=8, null=True)
    decimals = models.PositiveSmallIntegerField()
    #: A money fund's `State.money_figures`.
    money = models.JSONField(null=True)

    class Meta:
        ordering = ["pk"]

    @property
    def published(self) -> Decimal | None:
        """The unit NAV with the decimals of the terms."""
        return None if self.unit_nav is None else round_to(self.unit_nav, self.decimals)

    @cached_property
    def money_figures(self) -> MoneyFigures | None:
        return MoneyFigures.from_json(self.money) if self.money else None


class BookRow(SourcedRow):
    book = models.ForeignKey(Book, models.PROTECT, related_name="+")
    reference = models.CharField(max_length=64)

    class Meta:
        abstract = True


class Trade(BookRow):
    trade_date = models.DateField()
    settlement_date = models.DateField()
    security = models.CharField(max_length=24)
    side = models.CharField(max_length=4)
    quantity = ExactField()
    price = ExactField(decimal_places=8)
    accrued_interest = ExactField(default=ZERO)
    charges = ExactField(default=ZERO)
    counterparty = models.CharField(max_length=200, blank=True)
    settlement_method = models.CharField(max_length=24, blank=True, db_default="")
    #: By the depository, so that it stands even if it sells more than is held.
    is_confirmed = models.BooleanField(default=False, db_default=False)
    #: The price includes the accrued interest.
    is_full = models.BooleanField(default=False, db_default=False)
    #: An allotment, which is valued at its price until the market gives one.
    is_new_issue = models.BooleanField(default=False, db_default=False)
    #: Owed to the broker, and not settled with the trade.
    commission = ExactField(default=ZERO, db_default=ZERO)
    broker = models.CharField(max_length=200, blank=True, db_default="")

    class Meta:
        constraints = [only_current("one_trade_a_reference", "book", "reference")]
        indexes = [
            models.Index(fields=["book", "trade_date"]),
            models.Index(fields=["book", "settlement_date"]),
            models.Index(fields=["book", "reference"], condition=Q(superseded=True), name="superseded_trades"),
        ]


class Flow(BookRow):
    """A subscription, redemption or switch that the registrar has confirmed."""

    share_class = models.CharField(max_length=16)
    application_date = models.DateField()
    confirmation_date = models.DateField()
    #: The confirmation date, or the effective date for an initial subscription.
    booking_date = models.DateField()
    settlement_date = models.DateField()
    type = models.CharField(max_length=16)
    units = ExactField()
    amount = ExactField()
    fee_to_fund = ExactField(default=ZERO)

    class Meta:
        constraints = [only_current("one_flow_a_reference", "book", "reference")]
        indexes = [
            models.Index(fields=["book", "booking_date"]),
            models.Index(fields=["book", "confirmation_date"]),
            models.Index(fields=["book", "reference"], condition=Q(superseded=True), name="superseded_flows"),
        ]


class Placement(BookRow):
    """A term deposit or a repo."""

    type = models.CharField(max_length=16)
    counterparty = models.CharField(max_length=200)
    start_date = models.DateField()
    maturity_date = models.DateField()
    principal = ExactField()
    rate = ExactField(decimal_places=8)
    basis = models.PositiveSmallIntegerField()
    settlement_method = models.CharField(max_length=24, blank=True, db_default="")
    #: A deposit that its agreement lets the fund withdraw early with no loss of interest.
    is_withdrawable = models.BooleanField(default=False, db_default=False)

    class Meta:
        constraints = [only_current("one_placement_a_reference", "book", "reference")]


class Voucher(models.Model):
    """An approved manual entry. It is an input like a trade, so a replay books it again."""

    book = models.ForeignKey(Book, models.PROTECT, related_name="vouchers")
    date = models.DateField()
    memo = models.CharField(max_length=200)
    #: Each is an account, a detail, a subject, an amount and a quantity.
    lines = models.JSONField()
    approval = models.OneToOneField(Approval, models.PROTECT, related_name="+")
    cancellation = models.OneToOneField(Approval, models.PROTECT, null=True, related_name="+")

    @property
    def reference(self) -> str:
        return f"V{self.approval_id}"


class Measure(models.Model):
    """Something settled for the fund's valuation. Once approved it is an input like a trade, which a replay repeats."""

    book = models.ForeignKey(Book, models.PROTECT, related_name="measures")
    #: One of `engine.measures.RECORDS`.
    kind = models.CharField(max_length=24)
    #: Its first day.
    date = models.DateField()
    #: The fields of its record, as a step's payload.
    stated = models.JSONField()
    reason = models.TextField()
    maker = models.ForeignKey(User, models.PROTECT, related_name="+")
    #: The manager's written agreement, or other papers.
    document = models.ForeignKey(Document, models.PROTECT, null=True, related_name="+")
    #: None while it is only the manager's proposal.
    approval = models.OneToOneField(Approval, models.PROTECT, null=True, related_name="+")
    is_declined = models.BooleanField(default=False)
    #: Its last day, where it was ended early or had no end.
    ended = models.DateField(null=True)
    cancellation = models.OneToOneField(Approval, models.PROTECT, null=True, related_name="+")
    #: When the manager announced it, for the kinds that need that.
    disclosed_on = models.DateField(null=True)
    made_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return f"{self.mandate.fund.code} {self.reference}"

    def get_absolute_url(self) -> str:
        return self.mandate.url("measure", self.pk)

    @property
    def mandate(self) -> Mandate:
        return self.book.mandate

    @property
    def reference(self) -> str:
        return f"M{self.pk}"

    @property
    def status(self) -> str:
        if self.approval_id is None:
            return "declined" if self.is_declined else "proposed"
        return "cancelled" if self.cancellation_id else "approved"

    @property
    def record(self) -> measures.Measure:
        return measures.RECORDS[self.kind](reference=self.reference, ended=self.ended, **decode(self.stated))


class Payment(models.Model):
    """Money that really moved in the bank account. It is an input like a trade, so a replay books it again."""

    book = models.ForeignKey(Book, models.PROTECT, related_name="payments", db_index=False)
    date = models.DateField()
    #: What it pays: a deal of one of the kinds in `cash.DEALS`, or something that the books do not pay by themselves.
    kind = models.CharField(max_length=16)
    reference = models.CharField(max_length=300)
    account = models.CharField(max_length=4)
    detail = models.CharField(max_length=16, blank=True)
    subject = models.CharField(max_length=200, blank=True)
    #: Money out is positive.
    amount = ExactField()
    #: It takes back what was paid, and reopens the deal.
    is_failure = models.BooleanField(default=False)
    #: What moved it, as its caller names that. Empty where a deal is only confirmed as settled.
    origin = models.CharField(max_length=40, blank=True)

    class Meta:
        indexes = [models.Index(fields=["book", "date"]), models.Index(fields=["book", "reference"])]

    @property
    def key(self) -> Key:
        return Key(self.account, self.detail, self.subject)
