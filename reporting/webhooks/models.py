import uuid

from django.conf import settings
from django.contrib.postgres.fields import ArrayField
from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _

from custody.access.models import Organisation, User
from custody.core.messages import Refusal
from reporting.webhooks import addresses


class Destination(models.Model):
    """An address that the platform lets one organisation's webhooks go to."""

    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+", verbose_name=_("Organisation"))
    url = models.CharField(_("Web address"), max_length=500, help_text=_("In full. Nothing is sent to any other path."))
    networks = models.CharField(
        _("Networks"),
        max_length=500,
        blank=True,
        help_text=_("Where its host must be, such as 10.8.0.0/24. Left empty, it must be on the public internet."),
    )
    is_allowed = models.BooleanField(_("Allowed"), default=True)

    class Meta:
        verbose_name = verbose_name_plural = _("Addresses for webhooks")
        constraints = [models.UniqueConstraint(fields=["organisation", "url"], name="one_destination_an_address")]

    def __str__(self) -> str:
        return self.url

    def clean(self) -> None:
        try:
            addresses.parse(self.url, self.networks)
        except Refusal as refusal:
            raise ValidationError(str(refusal)) from None


class Subscriptions(models.QuerySet["Subscription"]):
    def live(self) -> "Subscriptions":
        """A leaver's do not revive if they return."""
        has_stayed = Q(user__left_at=None) | Q(user__left_at__lt=F("made_at"))
        return self.filter(has_stayed, ended_at=None, user__is_active=True)


class Subscription(models.Model):
    """Like a token it acts as its owner, and is told only of what they may read."""

    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    destination = models.ForeignKey(Destination, models.PROTECT, related_name="+")
    kinds = ArrayField(models.CharField(max_length=32))
    language = models.CharField(max_length=8, default=settings.LANGUAGE_CODE)
    made_at = models.DateTimeField(auto_now_add=True)
    ended_at = models.DateTimeField(null=True)
    #: Tries that have failed in a row, and until when no other is made. A dead receiver must not occupy the workers.
    failures = models.PositiveIntegerField(default=0)
    rests_until = models.DateTimeField(null=True)

    objects = Subscriptions.as_manager()


class Secret(models.Model):
    """A new one is a new row, so that a rotation of the master key cannot write an old one back."""

    subscription = models.OneToOneField(Subscription, models.PROTECT, related_name="+")
    wrapped_key = models.BinaryField()
    master_id = models.CharField(max_length=16)


class Delivery(models.Model):
    """It names a record and holds nothing of it. Each try reads the record afresh, as the subscription's owner."""

    class Status(models.TextChoices):
        WAITING = "waiting", _("To be sent")
        DELIVERED = "delivered", _("Taken by the receiver")
        FAILED = "failed", _("Given up")

    class Cause(models.TextChoices):
        ANSWER = "answer", _("The receiver did not answer with 2xx")
        CONNECTION = "connection", _("No connection, or no answer in time")
        NAME = "name", _("The host's name is unknown")
        CERTIFICATE = "certificate", _("The receiver's certificate is not trusted")
        ADDRESS = "address", _("The address is not allowed")
        SECRET = "secret", _("The secret cannot be opened")
        ACCESS = "access", _("You may no longer read the record")
        ENDED = "ended", _("The subscription has ended")

    #: What the receiver knows it by. A serial number would tell how much others are sent.
    key = models.UUIDField(default=uuid.uuid4)
    subscription = models.ForeignKey(Subscription, models.PROTECT, related_name="deliveries")
    kind = models.CharField(max_length=32)
    subject = models.BigIntegerField()
    made_at = models.DateTimeField(auto_now_add=True, db_index=True)
    #: The record in the API. Until a worker has found that the owner may read it, this is empty and the row is hidden.
    path = models.CharField(max_length=200, blank=True)
    status = models.CharField(max_length=12, choices=Status.choices, default=Status.WAITING)
    next_try = models.DateTimeField(null=True)
    give_up_at = models.DateTimeField()
    tries = models.PositiveIntegerField(default=0)
    tried_at = models.DateTimeField(null=True)
    #: The last try's HTTP status, and why it failed.
    answer = models.PositiveSmallIntegerField(null=True)
    cause = models.CharField(max_length=12, choices=Cause.choices, blank=True)

    class Meta:
        indexes = [
            models.Index(fields=["subscription", "next_try"], condition=Q(status="waiting"), name="webhooks_waiting")
        ]
