from datetime import date
from functools import cached_property

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from custody.access.models import Approval, Organisation
from custody.access.roles import Side
from custody.core.calendars import Calendar
from custody.core.dates import business_today
from custody.core.deadlines import due_on
from custody.core.messages import Message
from custody.runtime.fields import ExactField
from funds.archive.models import Document
from funds.registry.models import Mandate
from funds.terms.limits.vocabulary import CONSENTS
from funds.terms.limits.words import LISTS
from reporting.supervision.rules.results import Result

FUND, MANAGER = "fund", "manager"


class Assessment(models.Model):
    """A closed day's limits: the fund's own, or those across its manager's funds.

    It follows from the books and the reference data, and is worked out again when they change.
    """

    mandate = models.ForeignKey(Mandate, models.PROTECT, related_name="assessments", db_index=False)
    manager = models.ForeignKey(Organisation, models.PROTECT, related_name="+", db_index=False)
    date = models.DateField()
    across = models.CharField(max_length=8)
    #: By the limit's key, its place in the list and its `Result.to_json`.
    results = models.JSONField(default=dict)
    #: By code, each position's name, quantity and value.
    positions = models.JSONField(default=dict)
    counts = models.JSONField(default=dict)
    #: `episodes.findings`. None until it has first been worked out.
    findings = models.JSONField(null=True)
    is_stale = models.BooleanField(default=True)
    #: Whether the cases have taken its findings in.
    is_traced = models.BooleanField(default=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["mandate", "across", "date"], name="one_assessment_a_day")]
        indexes = [
            models.Index(fields=["manager", "date"], condition=Q(is_stale=True), name="stale_assessments"),
            models.Index(fields=["mandate"], condition=Q(is_traced=False), name="untraced_assessments"),
        ]

    def placed_results(self) -> dict[str, tuple[int, Result]]:
        return {key: (place, Result.from_json(data)) for key, (place, data) in self.results.items()}


class Case(models.Model):
    """A breach, from its finding to its close. One that no daily measure follows is an incident, which staff close."""

    STATUSES = {"open": _("Not cured"), "cured": _("Cured"), "closed": _("Concluded"), "withdrawn": _("Withdrawn")}

    mandate = models.ForeignKey(Mandate, models.PROTECT, related_name="cases")
    #: The manager's mandate on the day that it opened.
    manager = models.ForeignKey(Mandate, models.PROTECT, related_name="+")
    raised_by = models.CharField(max_length=12, choices=Side.choices, default=Side.CUSTODIAN)
    #: `fund` or `manager` for a limit, as in `Assessment.across`. Otherwise what raised it.
    source = models.CharField(max_length=24)
    test = models.CharField(max_length=16, blank=True)
    key = models.CharField(max_length=300)
    is_incident = models.BooleanField()
    limit = models.CharField(max_length=12, blank=True)
    item = models.CharField(max_length=200, blank=True)
    message = models.JSONField()
    clause = models.TextField(blank=True)
    subject = models.TextField(blank=True)
    link = models.CharField(max_length=200, blank=True)
    opened = models.DateField()
    active_on = models.DateField(null=True)
    cure_by = models.DateField(null=True)
    #: The last day on which it was seen.
    seen_on = models.DateField()
    cured_on = models.DateField(null=True)
    #: The finding of its first day, and the figures of its last.
    first = models.JSONField(default=dict)
    latest = models.JSONField(default=dict)
    #: A replay or corrected data shows that there was no such breach.
    is_withdrawn = models.BooleanField(default=False)
    #: Each is a day, and a message that says what a replay changed.
    corrections = models.JSONField(default=list)
    noticed_on = models.DateField(null=True)
    correct_by = models.DateField(null=True)
    reply_by = models.DateField(null=True)
    replied_on = models.DateField(null=True)
    reported_on = models.DateField(null=True)
    closed_on = models.DateField(null=True)
    conclusion = models.TextField(blank=True)

    def __str__(self) -> str:
        return " · ".join(filter(None, (self.mandate.fund.code, str(self.title), self.subject)))

    def get_absolute_url(self) -> str:
        return reverse("case", args=[self.pk])

    @property
    def title(self) -> Message:
        return Message.from_json(self.message)

    @property
    def number(self) -> str:
        return f"{self.mandate.fund.code}-{self.pk}"

    @property
    def kind(self) -> str:
        return "active" if self.active_on else "passive"

    @property
    def ended_on(self) -> date | None:
        return self.cured_on or (self.closed_on if self.is_incident else None)

    @property
    def status(self) -> str:
        if self.is_withdrawn:
            return "withdrawn"
        return "open" if not self.ended_on else "closed" if self.closed_on else "cured"

    @property
    def is_late(self) -> bool:
        """Whether it outlasted the notice's date or, with no notice, the time allowed for a passive breach."""
        deadline = self.correct_by or (None if self.active_on == self.cure_by else self.cure_by)
        if deadline is None:
            return False
        return (self.ended_on or business_today()) > deadline if self.is_incident else self.seen_on >= deadline

    @property
    def is_unanswered(self) -> bool:
        return bool(self.reply_by and not self.replied_on and self.reply_by < business_today())

    @property
    def needs_report(self) -> bool:
        is_live = self.status in ("open", "cured") and not self.reported_on
        return is_live and (self.is_late or (self.is_unanswered and self.status == "open"))

    def deadline(self, calendar: Calendar) -> object:
        """As it is shown: the notice's date, or else that of the terms."""
        return self.correct_by or (self.cure_by and due_on(calendar, self.cure_by).shown)

    @property
    def ending(self) -> str:
        """How it ended, in the words of an official document."""
        return f"已于 {self.ended_on} {'纠正' if self.cured_on else '了结'}{'，晚于纠正期限' * self.is_late}。"

    def scope_of(self, *, raiser: bool) -> str:
        is_ours = (self.raised_by == Side.CUSTODIAN) == raiser
        return f"mandate:{self.mandate_id if is_ours else self.manager_id}"


class Complaint(Case):
    """A case that the manager raises against the custodian."""

    class Meta:
        proxy = True


class Letter(models.Model):
    """What was issued in a case. It stays, whatever becomes of the case."""

    class Kind(models.TextChoices):
        NOTICE = "notice", _("Written notice")
        REPLY = "reply", _("Reply")
        REPORT = "report", _("Report to the regulator")

    case = models.ForeignKey(Case, models.PROTECT, related_name="letters")
    kind = models.CharField(max_length=8, choices=Kind.choices)
    number = models.CharField(max_length=40, unique=True)
    text = models.TextField()
    issued_on = models.DateField()
    document = models.ForeignKey(Document, models.PROTECT, related_name="+")
    enclosure = models.ForeignKey(Document, models.PROTECT, null=True, related_name="+")
    approval = models.ForeignKey(Approval, models.PROTECT, related_name="+")


class Exchange(models.Model):
    """Something that one side sends and the other answers."""

    class Status(models.TextChoices):
        SENT = "sent", _("Awaiting an answer")
        ACCEPTED = "accepted", _("Confirmed")
        REFUSED = "refused", _("Declined")

    mandate = models.ForeignKey(Mandate, models.PROTECT, related_name="%(class)ss")
    manager = models.ForeignKey(Mandate, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=24)
    status = models.CharField(max_length=8, choices=Status.choices, default=Status.SENT)
    note = models.TextField(blank=True)
    document = models.ForeignKey(Document, models.PROTECT, null=True, related_name="+")
    sent_on = models.DateField()
    #: The first day that the sender asks for.
    first = models.DateField()
    answered_on = models.DateField(null=True)
    answer = models.TextField(blank=True)
    #: The later of `first` and the day on which it was accepted.
    in_force_from = models.DateField(null=True)

    class Meta:
        abstract = True


class NameList(Exchange):
    """A whole list. Once in force it replaces its side's earlier one of the kind."""

    side = models.CharField(max_length=12, choices=Side.choices)
    #: Each is a name or a code, and a settlement method or "".
    entries = models.JSONField()

    def __str__(self) -> str:
        return f"{self.mandate.fund.code} {self.title}"

    def get_absolute_url(self) -> str:
        return reverse("name_list", args=[self.pk])

    @cached_property
    def title(self) -> Message:
        return next(title for kind, title in LISTS.items() if kind == self.kind)


class Consent(Exchange):
    """The custodian's prior review of deals in one security, or with one institution, up to an amount."""

    side = Side.MANAGER

    subject = models.CharField(max_length=200)
    amount = ExactField()
    last = models.DateField()

    def __str__(self) -> str:
        return f"{self.mandate.fund.code} {self.title} · {self.subject}"

    def get_absolute_url(self) -> str:
        return reverse("consent", args=[self.pk])

    @property
    def title(self) -> Message:
        return CONSENTS[self.kind]


class Attestation(models.Model):
    """What supervision staff found of the manual checks in a period."""

    mandate = models.ForeignKey(Mandate, models.PROTECT, related_name="attestations")
    period_end = models.DateField()
    #: By the limit's key, whether it was kept.
    kept = models.JSONField()
    note = models.TextField()
    attested_on = models.DateField()
    approval = models.ForeignKey(Approval, models.PROTECT, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["mandate", "period_end"], name="one_attestation_a_period")]
