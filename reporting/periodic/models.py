"""An edition and an issued document never change, and a query is answered once. The migration's guards hold to that."""

from decimal import Decimal

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.books.models import Day
from custody.access.models import Approval, Organisation, User
from custody.core.messages import Message, msg
from funds.archive.models import Version
from funds.registry.models import Mandate
from funds.terms.reports import DEADLINES, UPDATES
from reporting.periodic.rules.layout import Place
from reporting.periodic.rules.periods import Span

DISCLOSURES = UPDATES | {
    "notice": msg("Public notice"),
    "advertising": msg("Performance figures in advertising"),
    "other": msg("Other disclosure"),
}
REPORTS = {
    "monthly": msg("The custodian's monthly statements"),
    "supervision": msg("Supervision report"),
    "custodian": msg("Custodian report"),
}
#: The kinds of period that each of the custodian's reports is about.
REPORTED = {"monthly": ("monthly",), "supervision": ("quarterly",), "custodian": ("interim", "annual")}


def titled(name: Message, period: object) -> Message:
    return msg("{name}, {period}", name=name, period=period)


class Submission(models.Model):
    """A manager's report or other disclosure, from its first version to its publication."""

    class Status(models.TextChoices):
        IN_REVIEW = "in_review", _("Under review")
        QUERIED = "queried", _("Awaiting answers")
        CONFIRMED = "confirmed", _("Confirmed")
        DISSENT = "dissent", _("Dissent recorded")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    OPEN = (Status.IN_REVIEW, Status.QUERIED)

    mandate = models.ForeignKey(Mandate, models.PROTECT, related_name="submissions")
    manager = models.ForeignKey(Mandate, models.PROTECT, related_name="+")
    #: A kind of period, or one of `DISCLOSURES`.
    kind = models.CharField(max_length=12)
    #: A report has a period, and another disclosure a name.
    period = models.CharField(max_length=8, blank=True)
    name = models.CharField(max_length=200, blank=True)
    status = models.CharField(max_length=12, choices=Status.choices, default=Status.IN_REVIEW)
    first_received_on = models.DateField()
    #: Of the latest version. The review's clock starts then.
    received_on = models.DateField()
    audit_report = models.ForeignKey(Version, models.PROTECT, null=True, related_name="+")
    concluded_on = models.DateField(null=True)
    published_on = models.DateField(null=True)
    #: When a dissent was filed with the regulator.
    filed_on = models.DateField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["mandate", "period"], condition=~Q(period=""), name="one_report_a_period")
        ]

    def __str__(self) -> str:
        return f"{self.mandate.fund.code} {self.title}"

    def get_absolute_url(self) -> str:
        return reverse("submission", args=[self.pk])

    @property
    def title(self) -> Message:
        return titled((DEADLINES | DISCLOSURES)[self.kind], self.period or self.name)

    @property
    def span(self) -> Span:
        return Span.parse(self.period)

    @property
    def topic(self) -> str:
        return f"submission:{self.pk}"

    @property
    def is_open(self) -> bool:
        return self.status in self.OPEN

    @property
    def latest(self) -> "Edition":
        return self.editions.select_related("text__stored", "workbook__stored").latest("number")


class Edition(models.Model):
    """One version of a submission."""

    submission = models.ForeignKey(Submission, models.PROTECT, related_name="editions")
    number = models.PositiveIntegerField()
    #: Monthly statements may come as their workbook alone, and other disclosures have none.
    text = models.ForeignKey(Version, models.PROTECT, null=True, related_name="+")
    workbook = models.ForeignKey(Version, models.PROTECT, null=True, related_name="+")
    #: As read from the workbook: each is a table, a line, a column and a figure.
    figures = models.JSONField()
    note = models.TextField(blank=True)
    received_on = models.DateField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["submission", "number"], name="one_edition_a_number")]

    @property
    def stated(self) -> dict[Place, Decimal]:
        return {Place(*place): Decimal(figure) for *place, figure in self.figures}


class Query(models.Model):
    submission = models.ForeignKey(Submission, models.PROTECT, related_name="queries")
    text = models.TextField()
    asked_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    asked_at = models.DateTimeField(auto_now_add=True)
    answer = models.TextField(blank=True)
    answered_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    answered_at = models.DateTimeField(null=True)


class Report(models.Model):
    """One of the custodian's own. Only its prose is kept: the rest is written from the record at each reading."""

    mandate = models.ForeignKey(Mandate, models.PROTECT, related_name="reports")
    kind = models.CharField(max_length=12)
    period = models.CharField(max_length=8)
    #: The period's last day, by which lists are ordered.
    ends = models.DateField()
    #: The passages that staff have rewritten, by name.
    prose = models.JSONField(default=dict)
    first_issued_on = models.DateField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["mandate", "kind", "period"], name="one_own_report_a_period")]

    def __str__(self) -> str:
        return f"{self.mandate.fund.code} {self.title}"

    def get_absolute_url(self) -> str:
        return reverse("report", args=[self.pk])

    @property
    def title(self) -> Message:
        return titled(REPORTS[self.kind], self.period)

    @property
    def span(self) -> Span:
        return Span.parse(self.period)

    @property
    def status(self) -> str:
        return "issued" if self.first_issued_on else "draft"


class Issue(models.Model):
    """A numbered and signed document: one of the custodian's reports, or its word on something else."""

    custodian = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    year = models.PositiveSmallIntegerField()
    serial = models.PositiveIntegerField()
    mandate = models.ForeignKey(Mandate, models.PROTECT, related_name="issues")
    report = models.ForeignKey(Report, models.PROTECT, null=True, related_name="issues")
    edition = models.ForeignKey(Edition, models.PROTECT, null=True, related_name="issues")
    #: What else it is about, as notices name that.
    topic = models.CharField(max_length=40, blank=True)
    #: `clean` or `qualified`, `confirmed` or `dissent`, or empty for statements.
    opinion = models.CharField(max_length=12, blank=True)
    #: The close that its figures rest on. Reopening any day of the period reverses that one too.
    day = models.ForeignKey(Day, models.PROTECT, null=True, related_name="+")
    #: All that it says, as `Paper.to_json` gives it.
    content = models.JSONField()
    pdf = models.OneToOneField(Version, models.PROTECT, related_name="issue")
    workbook = models.OneToOneField(Version, models.PROTECT, null=True, related_name="+")
    certificate_subject = models.TextField()
    certificate_sha256 = models.CharField(max_length=64)
    approval = models.OneToOneField(Approval, models.PROTECT, related_name="+")
    is_superseded = models.BooleanField(default=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["custodian", "year", "serial"], name="one_document_a_number"),
            models.CheckConstraint(
                condition=(Q(topic="") & (Q(report=None) ^ Q(edition=None)))
                | (~Q(topic="") & Q(report=None, edition=None)),
                name="issued_about_one_thing",
            ),
        ]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return self.pdf.document.get_absolute_url()

    @property
    def number(self) -> str:
        return f"托管〔{self.year}〕第{self.serial:04}号"

    @property
    def title(self) -> object:
        about = self.report or (self.edition and self.edition.submission)
        return about.title if about else self.pdf.document.title.removesuffix(f"（{self.number}）")

    @property
    def standing(self) -> str:
        if self.is_superseded:
            return "superseded"
        return "reopened" if self.day and self.day.reversal_id else "stands"
