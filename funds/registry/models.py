from datetime import date
from functools import cached_property

from django.contrib.postgres.constraints import ExclusionConstraint
from django.contrib.postgres.fields import BigIntegerRangeField, DateRangeField, RangeBoundary, RangeOperators
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import F, Func, Q
from django.utils.translation import gettext_lazy as _
from guardian.models import UserObjectPermissionBase

from custody.access.models import Approval, Organisation
from custody.access.roles import Side
from custody.portal.addresses import address
from funds.terms import Terms, validate


def _no_overlap(name: str, first: str, last: str, condition: Q | None = None) -> ExclusionConstraint:
    """The fund is compared as a range of one, since the embedded PostgreSQL has no btree_gist."""
    both = RangeBoundary(inclusive_upper=True)
    ranges: list[Func] = [
        Func("fund", "fund", both, function="int8range", output_field=BigIntegerRangeField()),
        Func(first, last, both, function="daterange", output_field=DateRangeField()),
    ]
    return ExclusionConstraint(
        name=name, expressions=[(r, RangeOperators.OVERLAPS) for r in ranges], condition=condition
    )


class Stage(models.TextChoices):
    ACCEPTED = "accepted", _("Accepted for custody")
    OFFERING = "offering", _("Offering")
    VERIFIED = "verified", _("Capital verified")
    EFFECTIVE = "effective", _("Effective")
    OPERATING = "operating", _("Operating")
    FAILED = "failed", _("Offering failed")
    REFUNDED = "refunded", _("Refunded")
    LIQUIDATING = "liquidating", _("In liquidation")
    LIQUIDATED = "liquidated", _("Liquidated")


#: In these the fund has books.
EFFECTIVE_STAGES = (Stage.EFFECTIVE, Stage.OPERATING, Stage.LIQUIDATING, Stage.LIQUIDATED)


class Fund(models.Model):
    code = models.CharField(max_length=12, unique=True)
    name = models.CharField(max_length=200)
    stage = models.CharField(max_length=12, choices=Stage.choices, default=Stage.OPERATING)
    #: Only a plan until the fund is effective.
    effective = models.DateField()
    #: The day that its contract ended, or its offering failed.
    ended = models.DateField(null=True)
    liquidated = models.DateField(null=True)

    def __str__(self) -> str:
        return f"{self.code} {self.name}"

    @property
    def is_effective(self) -> bool:
        return self.stage in EFFECTIVE_STAGES

    @property
    def retained_from(self) -> date | None:
        """Retention that runs from the fund's end starts only once its liquidation is over."""
        return None if self.stage == Stage.LIQUIDATING else self.liquidated or self.ended


class Grant(UserObjectPermissionBase):
    """A user's `view_fund` on one fund. It counts only while their organisation has a mandate too."""

    content_object = models.ForeignKey(Fund, models.CASCADE, related_name="grants")


class Mandate(models.Model):
    """A party's period with a fund. The custodian's mandate owns the books, the terms and the files."""

    fund = models.ForeignKey(Fund, models.PROTECT, related_name="mandates")
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="mandates")
    side = models.CharField(max_length=12, choices=Side.choices)
    start = models.DateField()
    end = models.DateField(default=date.max)

    class Meta:
        constraints = [_no_overlap(f"one_{side}_a_day", "start", "end", Q(side=side)) for side in Side.values]

    def __str__(self) -> str:
        return str(self.fund)

    def get_absolute_url(self) -> str:
        return self.url("fund")

    def url(self, name: str, *arguments: object) -> str:
        return address(name, self.key, *arguments)

    @property
    def has_ended(self) -> bool:
        return self.end != date.max

    @property
    def key(self) -> str:
        """Its name in an address. The fund's code alone leads to the latest custodian."""
        return f"{self.fund.code}-{self.pk}" if self.has_ended and self.side == Side.CUSTODIAN else self.fund.code

    @property
    def scope(self) -> str:
        return f"mandate:{self.pk}"


class TermsVersion(models.Model):
    """On a day, the terms are those of the highest number among the versions then in effect."""

    mandate = models.ForeignKey(Mandate, models.PROTECT, related_name="versions")
    number = models.PositiveIntegerField()
    #: `date.min` for terms that hold from the fund's first day, whenever that comes.
    effective = models.DateField()
    data = models.JSONField()
    approval = models.ForeignKey(Approval, models.PROTECT, null=True, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["mandate", "number"], name="one_terms_a_number")]

    @cached_property
    def terms(self) -> Terms:
        return validate(self.data)


class OpenPeriod(models.Model):
    fund = models.ForeignKey(Fund, models.PROTECT, related_name="open_periods")
    first = models.DateField()
    last = models.DateField()

    class Meta:
        ordering = ["first"]
        constraints = [
            models.CheckConstraint(condition=Q(first__lte=F("last")), name="open_period_in_order"),
            _no_overlap("open_periods_apart", "first", "last"),
        ]

    def __str__(self) -> str:
        return f"{self.first} – {self.last}"


class CalendarYear(models.Model):
    year = models.PositiveSmallIntegerField(
        _("Year"),
        unique=True,
        validators=[MinValueValidator(1990), MaxValueValidator(2999)],
        help_text=_("Enter all of the year's closures first: every other weekday becomes a trading day."),
    )

    class Meta:
        verbose_name = verbose_name_plural = _("Added calendar years")

    def __str__(self) -> str:
        return str(self.year)


class Closure(models.Model):
    date = models.DateField(_("Date"), unique=True)
    reason = models.CharField(_("Reason"), max_length=100)

    class Meta:
        verbose_name = verbose_name_plural = _("Exchange closures")

    def __str__(self) -> str:
        return f"{self.date} {self.reason}"
