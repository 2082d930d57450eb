from collections.abc import Iterator

from django.contrib.auth.models import AbstractUser
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_otp.models import Device, ThrottlingMixin

from custody.access.roles import ABILITIES, ROLE_NAMES, Ability, Role, Side
from custody.core.messages import Message


class Organisation(models.Model):
    """A tenant: a custodian bank or a fund manager."""

    name = models.CharField(_("Name"), max_length=200)
    side = models.CharField(_("Side"), max_length=12, choices=Side.choices)
    is_sample = models.BooleanField(_("Sample data"), default=False)

    class Meta:
        verbose_name = verbose_name_plural = _("Organisation")
        constraints = [models.UniqueConstraint(fields=["side", "name"], name="one_organisation_a_name")]

    def __str__(self) -> str:
        return self.name

    @property
    def scope(self) -> str:
        return f"organisation:{self.pk}"


class User(AbstractUser):
    """A member of one organisation's staff, or a platform administrator, who belongs to none and sees no fund."""

    name = models.CharField(_("Full name"), max_length=100, blank=True)
    organisation = models.ForeignKey(
        Organisation, models.PROTECT, null=True, blank=True, related_name="staff", verbose_name=_("Organisation")
    )
    roles = ArrayField(models.CharField(max_length=24), default=list, blank=True)
    #: Whoever set the password knows it, and two people's eyes must not be one's.
    must_change_password = models.BooleanField(default=False)
    #: Raising it ends all their sessions.
    session_epoch = models.PositiveIntegerField(default=0, db_default=0)
    #: When they last left. It stays if they return, so that no authority from before it revives.
    left_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        verbose_name = verbose_name_plural = _("Staff")
        constraints = [
            models.CheckConstraint(
                condition=~Q(roles__contains=["supervision", "auditor"]), name="supervision_is_not_audit"
            ),
            models.CheckConstraint(
                condition=Q(organisation=None) | Q(is_staff=False, is_superuser=False), name="platform_or_tenant"
            ),
        ]

    def __str__(self) -> str:
        return self.name or self.username

    def get_session_auth_hash(self) -> str:
        return f"{super().get_session_auth_hash()}{self.session_epoch or ''}"

    def get_session_auth_fallback_hash(self) -> Iterator[str]:
        return (f"{each}{self.session_epoch or ''}" for each in super().get_session_auth_fallback_hash())

    @property
    def abilities(self) -> set[Ability]:
        if not self.is_active or self.organisation is None:
            return set()
        by_role = ABILITIES[self.organisation.side]
        return {Ability.ENTER}.union(*(by_role.get(Role(role), ()) for role in self.roles))

    def can(self, ability: Ability) -> bool:
        return ability in self.abilities

    @property
    def employer(self) -> Organisation:
        assert self.organisation is not None, "a platform administrator has no organisation"
        return self.organisation

    @property
    def is_custodian(self) -> bool:
        return self.organisation is not None and self.organisation.side == Side.CUSTODIAN

    @property
    def is_invited(self) -> bool:
        """They have yet to choose a password."""
        return self.is_active and not self.has_usable_password()

    @property
    def role_names(self) -> str:
        return ", ".join(str(ROLE_NAMES[Role(role)]) for role in self.roles)


class Approval(models.Model):
    """A request by one person that takes effect when a second approves what both of them saw."""

    class Decision(models.TextChoices):
        PENDING = "", _("Awaiting approval")
        APPROVED = "approved", _("Approved")
        RETURNED = "returned", _("Sent back")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    action = models.CharField(max_length=40)
    scope = models.CharField(max_length=40)
    #: Further scopes that someone must see to be shown the request, such as each fund of a file.
    other_scopes = ArrayField(models.CharField(max_length=40), default=list)
    #: What the request is about. Only one request about it can be pending.
    subject = models.CharField(max_length=200)
    payload = models.JSONField()
    preview = models.JSONField()
    digest = models.CharField(max_length=64)
    maker = models.ForeignKey(User, models.PROTECT, related_name="+")
    made_at = models.DateTimeField(auto_now_add=True)
    decision = models.CharField(max_length=12, choices=Decision.choices, blank=True)
    checker = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    decided_at = models.DateTimeField(null=True)
    remark = models.TextField(blank=True)

    class Meta:
        constraints = [
            models.CheckConstraint(condition=Q(checker=None) | ~Q(checker=F("maker")), name="maker_is_not_checker"),
            models.CheckConstraint(
                condition=~Q(decision="approved") | Q(checker__isnull=False), name="approved_by_a_checker"
            ),
            models.UniqueConstraint(
                fields=["scope", "action", "subject"], condition=Q(decision=""), name="one_pending_request"
            ),
        ]
        indexes = [
            models.Index(fields=["scope", "decision"]),
            models.Index(fields=["decided_at", "id"], name="inbox_order"),
        ]

    def get_absolute_url(self) -> str:
        return reverse("approval", args=[self.pk])

    @property
    def title(self) -> Message:
        return Message.from_json(self.preview["title"])

    @property
    def approver(self) -> User:
        assert self.checker is not None, "the request is not approved"
        return self.checker


def every_scope() -> list[str]:
    return list(Token.Scope.values)


class Token(models.Model):
    class Scope(models.TextChoices):
        READ = "read", _("Read")
        FILES = "files", _("Send files")
        ACT = "act", _("Take actions and request approval")
        APPROVE = "approve", _("Decide requests")

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(max_length=60, blank=True, default="")
    scopes = ArrayField(models.CharField(max_length=12, choices=Scope.choices), default=every_scope)
    sha256 = models.CharField(max_length=64, unique=True)
    expires_at = models.DateTimeField()
    used_at = models.DateTimeField(null=True)
    #: A short while after its owner last gave a code for it.
    approves_until = models.DateTimeField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "name"], name="one_token_a_name")]

    def __str__(self) -> str:
        return self.name or str(_("API token"))

    @property
    def has_expired(self) -> bool:
        return self.expires_at <= timezone.now()

    @property
    def is_confirmed(self) -> bool:
        return self.approves_until is not None and timezone.now() < self.approves_until


class Authenticator(ThrottlingMixin, Device):
    """Someone's second factor. django-otp's own devices would keep the seed and the recovery codes in the clear."""

    name = confirmed = None
    user = models.OneToOneField(User, models.CASCADE, related_name="authenticator")
    sealed_seed = models.CharField(max_length=200)
    #: The step of the last code accepted. No code of it, or of an earlier one, is accepted again.
    last_step = models.BigIntegerField()
    #: Of the recovery codes that are still unused.
    recovery_sha256 = ArrayField(models.CharField(max_length=64))
    enrolled_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return str(self.user)

    def get_throttle_factor(self) -> int:
        """The wait after a wrong code is this many seconds, and doubles until a right one."""
        return 1


class PasswordLink(models.Model):
    """Someone's latest invitation or reset. Only the secret's hash is kept, from when a worker draws it."""

    user = models.OneToOneField(User, models.CASCADE, related_name="password_link")
    #: A digest of their password and address when it was asked for. A change to either ends it.
    account = models.CharField(max_length=64)
    language = models.CharField(max_length=12)
    requested_at = models.DateTimeField()
    sha256 = models.CharField(max_length=64, blank=True, db_index=True)
    expires_at = models.DateTimeField(null=True)
    sent_at = models.DateTimeField(null=True)


class Failures(models.Model):
    """Wrong passwords and codes in a row, for one sign-in name."""

    key = models.CharField(max_length=64, primary_key=True)
    count = models.PositiveSmallIntegerField()
    last_at = models.DateTimeField(db_index=True)


class Demonstration(models.Model):
    """A row is here only if `custody demo` built this database from nothing."""

    built_at = models.DateTimeField(auto_now_add=True)
