from typing import Self, TypeVar

from django.db import models

from custody.access.models import Organisation, User
from custody.formats.detect import Parsed
from custody.portal.addresses import address
from funds.archive.models import StoredFile
from funds.registry.models import Mandate


class SourceFile(models.Model):
    """A file as it was received, whether or not it could be loaded."""

    custodian = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    stored = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    name = models.CharField(max_length=255)
    #: Empty if it could not be read.
    kind = models.CharField(max_length=24, blank=True)
    #: None for the operator.
    sender = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    #: Whose watched folder it was found in.
    inbox = models.ForeignKey(Organisation, models.PROTECT, null=True, related_name="+")
    received_at = models.DateTimeField(auto_now_add=True)
    #: What the sender supplied for rows that leave it out.
    given_fund = models.ForeignKey(Mandate, models.PROTECT, null=True, related_name="+")
    given_date = models.DateField(null=True)
    #: Until it is loaded or put up for approval, only its sender sees it, and those whom it was handed to.
    is_submitted = models.BooleanField(default=False)
    mandates = models.ManyToManyField(Mandate, related_name="files")
    loaded_at = models.DateTimeField(null=True)

    #: What `services.parse` gave, kept for as long as this instance is.
    parsed: Parsed | None = None

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return address("file", self.pk)

    @property
    def origin(self) -> Organisation:
        return self.inbox or (self.sender.employer if self.sender else self.custodian)


class Handing(models.Model):
    """An upload that is not loaded passes to a colleague, or to nobody. The latest counts."""

    file = models.ForeignKey(SourceFile, models.PROTECT, related_name="handings")
    giver = models.ForeignKey(User, models.PROTECT, related_name="+")
    taker = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    note = models.TextField()
    at = models.DateTimeField(auto_now_add=True)


R = TypeVar("R", bound="SourcedRow")


class Rows(models.QuerySet[R]):
    def current(self) -> Self:
        return self.filter(superseded=False)


class SourcedRow(models.Model):
    """A row of a file. It is never edited: a correction supersedes it with another."""

    source = models.ForeignKey(SourceFile, models.PROTECT, related_name="+")
    row = models.PositiveIntegerField()
    superseded = models.BooleanField(default=False)

    objects = Rows.as_manager()

    class Meta:
        abstract = True


def only_current(name: str, *fields: str) -> models.UniqueConstraint:
    return models.UniqueConstraint(fields=fields, condition=models.Q(superseded=False), name=name)
