"""Nothing here is ever deleted but a disposed document's text. The guards in the migrations hold to that."""

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from custody.access.models import Approval, Organisation, User
from custody.core.messages import Message
from funds.archive.categories import CATEGORIES
from funds.registry.models import Mandate


class StoredFile(models.Model):
    """Bytes in the archive. Tenants share none, so that one cannot learn what another holds."""

    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    sha256 = models.CharField(max_length=64)
    size = models.PositiveBigIntegerField()
    location = models.CharField(max_length=120)
    #: The file's own key, wrapped by the master key that `master_id` names.
    wrapped_key = models.BinaryField()
    master_id = models.CharField(max_length=16)
    stored_at = models.DateTimeField(auto_now_add=True)
    disposal = models.ForeignKey("Disposal", models.PROTECT, null=True, related_name="files")

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["organisation", "sha256"], condition=Q(disposal=None), name="one_copy_a_tenant"
            )
        ]
        indexes = [models.Index(fields=["location"], name="file_at_a_location")]


#: The stored files whose bytes are certified as erased.
CERTIFIED = Q(disposal__certificate__isnull=False) | Q(disposal__certificate_file__isnull=False)


class Audience(models.TextChoices):
    BOTH = "both", _("The custodian and the manager")
    CUSTODIAN = "custodian", _("The custodian only")
    RESTRICTED = "restricted", _("The custodian's archivists and auditors only")


RETENTION_FIELDS = ("retain_until", "retention_years", "from_fund_end")


class Document(models.Model):
    mandate = models.ForeignKey(Mandate, models.PROTECT, related_name="documents")
    #: The manager's mandate when it was filed. A later manager does not see it.
    manager = models.ForeignKey(Mandate, models.PROTECT, related_name="+")
    category = models.CharField(max_length=32)
    period = models.CharField(max_length=10, blank=True)
    title = models.CharField(max_length=255)
    #: The day that it was signed or is about.
    date = models.DateField()
    #: The record that it belongs to, such as `account:12`.
    subject = models.CharField(max_length=40, blank=True)
    audience = models.CharField(max_length=12, choices=Audience.choices)
    filed_on = models.DateField()
    retention_years = models.PositiveSmallIntegerField()
    #: The last day that it must be kept, at the least. See `retention.expiry`.
    retain_until = models.DateField()
    from_fund_end = models.BooleanField()
    original_received_on = models.DateField(null=True)
    disposal = models.ForeignKey("Disposal", models.PROTECT, null=True, related_name="documents")

    class Meta:
        indexes = [models.Index(fields=["mandate", "category", "subject"])]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("document", args=[self.pk])

    @property
    def category_name(self) -> Message:
        return CATEGORIES[self.category].name

    @property
    def latest(self) -> "Version":
        return self.versions.select_related("stored").latest("number")


class Version(models.Model):
    document = models.ForeignKey(Document, models.PROTECT, related_name="versions")
    number = models.PositiveIntegerField()
    stored = models.ForeignKey(StoredFile, models.PROTECT, related_name="versions")
    name = models.CharField(max_length=255)
    #: None for the product itself, or the operator.
    sender = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    added_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["document", "number"], name="one_version_a_number")]

    def url(self, name: str, *arguments: object) -> str:
        return reverse(name, args=[self.document_id, self.number, *arguments])


class Wording(models.Model):
    """A version's text for searching: folded, so that spaces and line breaks hide no match, and without ID numbers."""

    version = models.OneToOneField(Version, models.PROTECT, related_name="wording")
    text = models.TextField()


class LegalHold(models.Model):
    """While it stands, nothing that it covers is disposed of."""

    mandate = models.ForeignKey(Mandate, models.PROTECT, related_name="holds")
    #: None covers every document of the fund, later ones too.
    document = models.ForeignKey(Document, models.PROTECT, null=True, related_name="holds")
    reason = models.TextField()
    placed_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    placed_at = models.DateTimeField(auto_now_add=True)
    release = models.ForeignKey(Approval, models.PROTECT, null=True, related_name="+")


class Disposal(models.Model):
    #: None for unfiled uploads, which are the custodian's own.
    mandate = models.ForeignKey(Mandate, models.PROTECT, null=True, related_name="disposals")
    reason = models.TextField()
    approval = models.OneToOneField(Approval, models.PROTECT, related_name="+")
    #: Issued once the bytes are gone.
    certificate = models.ForeignKey(Document, models.PROTECT, null=True, related_name="+")
    #: The same, where there is no fund to file it with.
    certificate_file = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")


class Export(models.Model):
    """Leave to take a fund's whole record out."""

    mandate = models.ForeignKey(Mandate, models.PROTECT, related_name="exports")
    purpose = models.TextField()
    approval = models.OneToOneField(Approval, models.PROTECT, related_name="+")
