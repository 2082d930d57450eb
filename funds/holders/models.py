"""Nothing here is edited, and only disposal erases holdings. The guards in the migrations hold to that."""

from decimal import Decimal
from functools import cached_property

from django.db import models
from django.urls import reverse

from custody.access.models import Approval, User
from custody.core.messages import Message, Problem, msg
from custody.runtime.fields import ExactField
from funds.archive.models import Document, StoredFile
from funds.holders.figures import Figures
from funds.registry.models import Mandate
from funds.terms.records import OCCASIONS

OCCASION_NAMES: dict[str, Message] = {str(name): title for name, title in OCCASIONS.items()}
OCCASION_NAMES["other"] = msg("Another occasion")


class Snapshot(models.Model):
    """A register as it was loaded: who held the fund's units on a day."""

    mandate = models.ForeignKey(Mandate, models.PROTECT, related_name="registers")
    #: The manager's mandate on its date.
    manager = models.ForeignKey(Mandate, models.PROTECT, related_name="+")
    date = models.DateField()
    occasion = models.CharField(max_length=16)
    version = models.PositiveIntegerField()
    document = models.OneToOneField(Document, models.PROTECT, related_name="register")
    stored = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    #: None for the operator.
    sender = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    received_on = models.DateField()
    #: It names the key of this snapshot's ID numbers.
    salt = models.CharField(max_length=32)
    #: The SHA-256 of its holdings, as `holdings.digest` reads them.
    digest = models.CharField(max_length=64)
    summary = models.JSONField()
    is_superseded = models.BooleanField(default=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["mandate", "date", "version"], name="one_register_a_version")]

    def __str__(self) -> str:
        return f"{self.mandate.fund.code} {self.date} v{self.version}"

    def get_absolute_url(self) -> str:
        return self.url("register")

    def url(self, name: str, *arguments: object) -> str:
        return reverse(name, args=[self.pk, *arguments])

    @cached_property
    def figures(self) -> Figures:
        return Figures.from_json(self.summary)

    @property
    def occasion_name(self) -> Message:
        return OCCASION_NAMES[self.occasion]

    @property
    def is_disposed(self) -> bool:
        return self.document.disposal_id is not None


class Holding(models.Model):
    """One row of a register. The order of the columns is part of every snapshot's digest."""

    pk = models.CompositePrimaryKey("snapshot", "row")
    # No foreign key in the database: the rows are written first, and checking each would double the load's time.
    snapshot = models.ForeignKey(
        Snapshot, models.DO_NOTHING, db_constraint=False, db_index=False, related_name="holdings"
    )
    row = models.IntegerField()
    #: A keyed hash, the same for all of one holder's accounts in this fund.
    holder_key = models.BinaryField()
    name = models.TextField()
    account = models.TextField()
    id_type = models.TextField()
    sealed_id = models.BinaryField()
    holder_type = models.TextField()
    #: Empty where the file does not say which of several classes.
    share_class = models.TextField()
    units: "models.DecimalField[Decimal, Decimal]" = ExactField()

    class Meta:
        indexes = [models.Index(fields=["snapshot", "holder_key"], name="accounts_of_a_holder")]
        constraints = [models.CheckConstraint(condition=models.Q(units__range=(0, 10**14)), name="units_held_are_real")]


class RegisterKey(models.Model):
    """A key for one register's ID numbers, or for matching one fund's holders. See `secrecy`."""

    purpose = models.CharField(max_length=80, unique=True)
    wrapped_key = models.BinaryField()
    master_id = models.CharField(max_length=16)


class Delivery(models.Model):
    """An approved register on its way in. It ends with a snapshot or with problems."""

    mandate = models.ForeignKey(Mandate, models.PROTECT, related_name="register_deliveries")
    manager = models.ForeignKey(Mandate, models.PROTECT, related_name="+")
    date = models.DateField()
    occasion = models.CharField(max_length=16, blank=True)
    stored = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    name = models.CharField(max_length=255)
    accounts = models.PositiveIntegerField()
    approval = models.OneToOneField(Approval, models.PROTECT, related_name="+")
    snapshot = models.ForeignKey(Snapshot, models.PROTECT, null=True, related_name="+")
    refusal = models.JSONField(null=True)

    @property
    def status(self) -> str:
        return "loaded" if self.snapshot_id else "refused" if self.refusal else "loading"

    @property
    def problems(self) -> list[Problem]:
        return [Problem.from_json(problem) for problem in self.refusal or ()]


class ClassCode(models.Model):
    """The registrar's code for one class. The latest entry for a code holds."""

    mandate = models.ForeignKey(Mandate, models.PROTECT, related_name="class_codes")
    code = models.CharField(max_length=12)
    share_class = models.CharField(max_length=16)


class RecordDate(models.Model):
    """An announced day on which a meeting's or a distribution's holders are fixed."""

    mandate = models.ForeignKey(Mandate, models.PROTECT, related_name="record_dates")
    occasion = models.CharField(max_length=16)
    date = models.DateField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["mandate", "occasion", "date"], name="one_record_date")]


class Unmasking(models.Model):
    """One person's stated purpose, which opens one register's ID numbers to them for a short while."""

    snapshot = models.ForeignKey(Snapshot, models.PROTECT, related_name="unmaskings")
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    purpose = models.TextField()
    stated_at = models.DateTimeField(auto_now_add=True)
