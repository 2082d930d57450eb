from django.db import models

from custody.access.models import Organisation
from custody.core.money import ZERO
from custody.core.securities import AssetClass, asset_class_of
from custody.runtime.fields import ExactField
from funds.intake.models import SourcedRow, only_current


class MarketRow(SourcedRow):
    custodian = models.ForeignKey(Organisation, models.PROTECT, related_name="+", db_index=False)
    #: The security's code. Rows are superseded, so nothing refers to a security by its row.
    security = models.CharField(max_length=24)

    class Meta:
        abstract = True


class Security(MarketRow):
    name = models.CharField(max_length=200)
    category = models.CharField(max_length=64)
    issuer = models.CharField(max_length=200, blank=True)
    rating = models.CharField(max_length=64, blank=True)
    coupon_rate = ExactField(decimal_places=8, null=True)
    start_date = models.DateField(null=True)
    maturity_date = models.DateField(null=True)
    coupons_per_year = models.PositiveSmallIntegerField(null=True)
    issue_size = ExactField(null=True)
    #: Below 100 on a bond with no coupon, it makes a discount bill.
    issue_price = ExactField(decimal_places=8, null=True)
    fund_manager = models.CharField(max_length=200, blank=True)
    fund_custodian = models.CharField(max_length=200, blank=True)
    #: The file's other columns, by heading.
    attributes = models.JSONField(default=dict)
    #: Known only from a valuation table, which gives a short name and no more than the asset class.
    is_provisional = models.BooleanField(default=False)

    class Meta:
        constraints = [only_current("one_security_a_code", "custodian", "security")]
        indexes = [models.Index(fields=["custodian", "issuer"])]

    @property
    def asset_class(self) -> AssetClass:
        found = asset_class_of(self.category)
        assert found, "a category with no asset class is refused when it is read"
        return found


class Fact(SourcedRow):
    """What is true of a security or an institution from a date. A later row replaces only what it states."""

    custodian = models.ForeignKey(Organisation, models.PROTECT, related_name="+", db_index=False)
    #: A security's code, or an institution's `party_key`.
    subject = models.CharField(max_length=200)
    #: The institution as the file names it. Empty for a security.
    party = models.CharField(max_length=200, blank=True)
    date = models.DateField()
    #: As text, by the names of `custody.formats.facts.COLUMNS`.
    stated = models.JSONField()

    class Meta:
        constraints = [only_current("one_fact_a_day", "custodian", "subject", "date")]


class Price(MarketRow):
    date = models.DateField()
    #: In yuan.
    price = ExactField(max_digits=28, decimal_places=12, null=True)
    #: Whether a bond's price includes its accrued interest.
    is_full = models.BooleanField(default=False)
    income_per_10k = ExactField(decimal_places=8, null=True)
    #: At which a price in Hong Kong dollars was converted.
    exchange_rate = ExactField(decimal_places=8, null=True)

    class Meta:
        constraints = [only_current("one_price_a_day", "custodian", "security", "date")]
        indexes = [models.Index(fields=["custodian", "date"])]


class CorporateAction(MarketRow):
    ex_date = models.DateField()
    pay_date = models.DateField()
    cash_per_share = ExactField(decimal_places=8, default=ZERO)
    bonus_per_share = ExactField(decimal_places=8, default=ZERO)
    #: A floater's rate from the ex-date.
    coupon_rate = ExactField(decimal_places=8, null=True)
    #: Of 100 of the original face.
    principal_repaid = ExactField(decimal_places=8, null=True)
    #: How many units one becomes.
    split_ratio = ExactField(decimal_places=8, null=True)
    is_default = models.BooleanField(default=False, db_default=False)

    class Meta:
        constraints = [only_current("one_action_a_day", "custodian", "security", "ex_date")]


class ExchangeRate(SourcedRow):
    custodian = models.ForeignKey(Organisation, models.PROTECT, related_name="+", db_index=False)
    date = models.DateField()
    #: Yuan for one Hong Kong dollar.
    hkd = ExactField(decimal_places=8)

    class Meta:
        constraints = [only_current("one_rate_a_day", "custodian", "date")]


class Edition(models.Model):
    """Triggers replace the mark whenever any of the custodian's rows above is added or superseded."""

    custodian = models.OneToOneField(Organisation, models.CASCADE, primary_key=True, related_name="+")
    mark = models.UUIDField()
