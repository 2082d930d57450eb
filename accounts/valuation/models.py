"""The daily review. Only `Review` and `AccountMapping` change; everything that they point to is kept."""

from django.db import models
from django.db.models import Q

from accounts.books.models import Book, Day
from custody.access.models import Approval, Organisation, User
from custody.portal.addresses import address
from custody.runtime.fields import ExactField
from funds.archive.models import StoredFile
from funds.intake.models import SourceFile

#: Verdicts with a break.
DIFFERING = ("differs", "error", "error_report", "error_announce")


class Review(models.Model):
    """Where one fund's day stands: its latest table, its current close, and what came of comparing them."""

    book = models.ForeignKey(Book, models.PROTECT, related_name="reviews")
    date = models.DateField()
    day = models.ForeignKey(Day, models.PROTECT, null=True, related_name="+")
    table = models.ForeignKey("ManagerTable", models.PROTECT, null=True, related_name="+")
    comparison = models.ForeignKey("Comparison", models.PROTECT, null=True, related_name="+")
    #: Empty while the day is not closed.
    verdict = models.CharField(max_length=16, blank=True)
    #: That of the current comparison's sign-off. Empty while it has none.
    outcome = models.CharField(max_length=12, blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["book", "date"], name="one_review_a_day")]
        indexes = [models.Index(fields=["verdict", "book"], condition=Q(outcome=""), name="unsigned_reviews")]

    def get_absolute_url(self) -> str:
        return self.url("review")

    def url(self, name: str, *arguments: object) -> str:
        return address(name, self.book.mandate.fund.code, self.date, *arguments)

    @property
    def topic(self) -> str:
        return f"review:{self.pk}"


class ManagerTable(models.Model):
    review = models.ForeignKey(Review, models.PROTECT, related_name="tables")
    version = models.PositiveIntegerField()
    file = models.ForeignKey(SourceFile, models.PROTECT, related_name="+")
    #: What the table calls the fund, so that the next one is recognised.
    fund_name = models.TextField(blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["review", "version"], name="one_table_a_version")]


class Comparison(models.Model):
    review = models.ForeignKey(Review, models.PROTECT, related_name="comparisons")
    day = models.ForeignKey(Day, models.PROTECT, related_name="+")
    table = models.ForeignKey(ManagerTable, models.PROTECT, related_name="+")
    #: The two statements, as they were compared.
    ours = models.JSONField()
    theirs = models.JSONField()
    verdict = models.CharField(max_length=16)
    difference = ExactField()
    made_at = models.DateTimeField(auto_now_add=True)


class Break(models.Model):
    comparison = models.ForeignKey(Comparison, models.PROTECT, related_name="breaks")
    cause = models.CharField(max_length=16)
    subject = models.CharField(max_length=32)
    amount = ExactField()
    #: The two figures that differ: prices, quantities or amounts, as the cause has it.
    ours = ExactField(max_digits=28, decimal_places=8, null=True)
    theirs = ExactField(max_digits=28, decimal_places=8, null=True)

    class Meta:
        ordering = ["pk"]


class Comment(models.Model):
    review = models.ForeignKey(Review, models.PROTECT, related_name="comments")
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    text = models.TextField()
    #: Set where the comment is the custodian's explanation of a break.
    about = models.ForeignKey(Break, models.PROTECT, null=True, related_name="comments")
    #: One of the custodian's working notes, which the manager never sees.
    is_internal = models.BooleanField(default=False)
    made_at = models.DateTimeField(auto_now_add=True)


class SignOff(models.Model):
    CONFIRMED, DISSENT = "confirmed", "dissent"

    comparison = models.OneToOneField(Comparison, models.PROTECT, related_name="sign_off")
    #: In a dissent the manager's figure is published, and the custodian's stays on record beside it.
    outcome = models.CharField(max_length=12)
    note = models.TextField(blank=True)
    #: By the break's id, as they stood when it was signed.
    explanations = models.JSONField()
    approval = models.OneToOneField(Approval, models.PROTECT, related_name="+")
    confirmation = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")


class AccountMapping(models.Model):
    """Which of a custodian's accounts one of a manager's is."""

    custodian = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    manager = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    code = models.CharField(max_length=4)
    name = models.CharField(max_length=200)
    account = models.CharField(max_length=4)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["custodian", "manager", "code", "name"], name="one_mapping")]
