from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from custody.access.models import Approval, User
from custody.access.roles import Ability, Side
from custody.core.dates import business_today
from custody.core.deadlines import Due
from custody.core.messages import Message, msg
from funds.registry.models import Mandate

#: Whether a notice is an alarm that stands. A list that is ordered by it is read from an index.
STANDING = models.ExpressionWrapper(Q(is_alarm=True, cleared_at=None), models.BooleanField())


class Notice(models.Model):
    """Something that a scope's staff are told, once. An alarm stands until its cause is gone."""

    scope = models.CharField(max_length=40)
    #: What it is about, and which telling of that it is.
    topic = models.CharField(max_length=80)
    occasion = models.CharField(max_length=80)
    is_alarm = models.BooleanField()
    message = models.JSONField()
    link = models.CharField(max_length=200)
    #: What a reader needs, to be shown it and to follow its link.
    ability = models.CharField(max_length=24)
    raised_at = models.DateTimeField(auto_now_add=True)
    cleared_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["topic", "occasion", "scope"], name="told_once")]
        indexes = [
            models.Index(fields=["scope", "is_alarm", "cleared_at"]),
            models.Index(STANDING, "id", name="notices_as_listed"),
            models.Index(fields=["id"], condition=Q(is_alarm=True, cleared_at=None), name="standing_alarms"),
        ]

    @property
    def text(self) -> Message:
        return Message.from_json(self.message)

    @property
    def is_standing(self) -> bool:
        return self.is_alarm and self.cleared_at is None


class Duty(models.Model):
    """Who owes what, by when, under which clause. It follows from the terms and the fund's records."""

    class Told(models.IntegerChoices):
        NOTHING, REMINDED, ESCALATED = range(3)

    mandate = models.ForeignKey(Mandate, models.PROTECT, related_name="duties")
    #: The manager's mandate on the day that it arose.
    manager = models.ForeignKey(Mandate, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=32)
    period = models.CharField(max_length=40)
    party = models.CharField(max_length=12, choices=Side.choices)
    message = models.JSONField()
    clause = models.CharField(max_length=200, blank=True)
    link = models.CharField(max_length=200)
    arises = models.DateField()
    #: None where the agreement says only "promptly".
    due = models.DateField(null=True)
    is_provisional = models.BooleanField(default=False)
    done_on = models.DateField(null=True)
    waiver = models.ForeignKey(Approval, models.PROTECT, null=True, related_name="+")
    #: The terms or the records no longer call for it.
    is_lapsed = models.BooleanField(default=False)
    #: What those of its party need who do it.
    ability = models.CharField(max_length=24, default=Ability.READ_FUNDS.value)
    #: Its date before it was last moved.
    moved_from = models.DateField(null=True)
    #: How far the telling has gone, for its present date.
    told = models.PositiveSmallIntegerField(default=0)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["mandate", "kind", "period"], name="one_duty_a_period")]
        indexes = [
            models.Index(fields=["due"]),
            models.Index(
                fields=["due", "arises", "id"],
                condition=Q(done_on=None, waiver=None, is_lapsed=False),
                name="outstanding_duties",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.mandate.fund.code} {self.kind} {self.period}"

    def get_absolute_url(self) -> str:
        return self.mandate.url("fund_duties")

    @property
    def title(self) -> Message:
        return Message.from_json(self.message)

    @property
    def due_in_words(self) -> object:
        return Due(self.due, self.is_provisional).shown if self.due else msg("No date is set")

    @property
    def is_outstanding(self) -> bool:
        return not (self.done_on or self.waiver_id or self.is_lapsed)

    @property
    def status(self) -> str:
        if self.done_on:
            return "done"
        if self.waiver_id or self.is_lapsed:
            return "waived" if self.waiver_id else "lapsed"
        return "overdue" if self.due and self.due < business_today() else "open"


class Subscription(models.Model):
    """How a member of staff is told outside the portal. Without one, they get the defaults."""

    class Level(models.TextChoices):
        PRESSING = "pressing", _("Reminders, overdue duties and alarms")
        ALL = "all", _("Every notice")

    user = models.OneToOneField(User, models.CASCADE, related_name="subscription")
    level = models.CharField(max_length=12, choices=Level.choices, default=Level.PRESSING)
    language = models.CharField(max_length=8, choices=settings.LANGUAGES, default=settings.LANGUAGE_CODE)
    #: Of the secret in the address of their calendar feed. Empty while they have none.
    feed_sha256 = models.CharField(max_length=64, blank=True)


class Mail(models.Model):
    """A notice on its way to one person. It waits here until a server has taken it."""

    notice = models.ForeignKey(Notice, models.PROTECT, related_name="mails")
    user = models.ForeignKey(User, models.PROTECT, related_name="mails")
    next_try = models.DateTimeField(null=True)
    failures = models.PositiveIntegerField(default=0)
    error = models.TextField(blank=True)
    #: With no next try and no time of sending, it was withheld: its reader had lost the right to it.
    sent_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["notice", "user"], name="mailed_once")]
        indexes = [models.Index(fields=["next_try"], condition=Q(next_try__isnull=False), name="waiting_mail")]

    @property
    def status(self) -> str:
        return "sent" if self.sent_at else "waiting" if self.next_try else "withheld"
