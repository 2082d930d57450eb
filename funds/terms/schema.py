"""The schema of a fund's terms. Rates and thresholds are in percent."""

from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import Field, StringConstraints, model_validator

from custody.core.messages import Message, Refusal, msg
from custody.core.money import Rounding
from funds.terms.accounts import USUAL_ACCOUNTS, AccountKind, AccountRule, usual_rule
from funds.terms.distributions import Distributions
from funds.terms.floating import Scale
from funds.terms.liability import Liability
from funds.terms.limits.schema import Supervision
from funds.terms.parts import Clause, Name, Section
from funds.terms.payments import Clock, Payments
from funds.terms.records import Records, Registers
from funds.terms.reports import Reports
from funds.terms.succession import Deliveries, Liquidation, Replacement
from funds.terms.timetable import Instructions, NotedLimit, ReportReviews

Percent = Annotated[Decimal, Field(ge=0, lt=100, decimal_places=6)]
ClassName = Annotated[str, StringConstraints(min_length=1, max_length=16, pattern=r"^[^\x00]*$")]
FeeKind = Literal["management", "custody", "sales_service"]

FEE_NAMES: dict[FeeKind, Message] = {
    "management": msg("Management fee"),
    "custody": msg("Custody fee"),
    "sales_service": msg("Sales service fee"),
}


class Fee(Section):
    kind: FeeKind
    method: Literal["daily", "floating", "unstated"] = Field(
        "daily",
        description="`floating` is charged once, at the end of a closed period. "
        "`unstated` means that the agreement is silent, and no day closes until the rate is supplied.",
    )
    rate: Percent | None = Field(None, description="A year's rate, for a daily fee.")
    scale: Scale | None = Field(None, description="For a floating fee. Without it, the fee is booked by voucher.")
    share_class: ClassName | None = Field(None, description="The class that bears a sales service fee.")
    excludes: Literal["own_managed", "own_custodied"] | None = Field(
        None, description="In a fund of funds, the held funds that are left out of the fee's base."
    )
    paid_within_working_days: int | None = Field(None, ge=1)
    clause: Clause | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.method == "daily") != (self.rate is not None):
            raise Refusal(msg("A daily fee needs a rate, and no other fee has one."))
        if (self.kind == "sales_service") != (self.share_class is not None):
            raise Refusal(msg("A sales service fee needs a class, and no other fee has one."))
        if self.kind != "management" and self.method != "daily":
            raise Refusal(msg("Only a management fee can be floating or unstated."))
        if self.scale and self.method != "floating":
            raise Refusal(msg("Only a floating fee has a scale."))
        if self.share_class and self.excludes:
            raise Refusal(msg("A sales service fee has no exemption for held funds."))
        return self


class Precision(Section):
    """How a unit NAV is published."""

    decimals: int = Field(4, ge=2, le=8)
    rounding: Rounding = "half_up"
    clause: Clause | None = None


class Income(Section):
    """How a money fund's figures are published."""

    per_10k_decimals: int = Field(4, ge=2, le=8)
    per_10k_rounding: Rounding = "half_up"
    yield_decimals: int = Field(3, ge=2, le=8)
    carry_forward: Literal["daily", "monthly"] = "daily"
    amortisation: Literal["straight_line", "effective_interest"] = "straight_line"
    clause: Clause | None = None
    top_ten_by: Clock = Field("10:00", description="When the last trading day's top ten holders' share is due.")
    top_ten_clause: Clause | None = None
    publication_clause: Clause | None = None
    allocation_clause: Clause | None = None


class Review(Section):
    """The daily review. With no `error_clause`, the thresholds are the trade's usual ones."""

    valuation_lag: int = Field(0, ge=0, le=10, description="Trading days allowed before a day is valued.")
    report_at: Percent = Decimal("0.25")
    announce_at: Percent = Decimal("0.5")
    clause: Clause | None = None
    error_clause: Clause | None = None
    dissent_clause: Clause | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not 0 < self.report_at <= self.announce_at:
            raise Refusal(msg("The threshold for reporting must lie above zero and not above that for announcing."))
        return self


class Terms(Section):
    """A custody agreement as data."""

    schema_version: Literal[1]
    fund_name: Name | None = None
    manager: Name | None = None
    custodian: Name | None = None
    category: Literal["stock", "mixed", "bond", "money", "fund_of_funds", "general"] = "general"
    operation: Literal["open_ended", "periodic_open"] = "open_ended"
    sponsored: bool = Field(False, description="A 发起式 fund, which must be large enough after three years.")
    classes: tuple[ClassName, ...] = Field(("A",), min_length=1, description="In order: the last takes the remainder.")
    classes_stated: bool = Field(True, description="False where the agreement does not name the classes.")
    fees: tuple[Fee, ...] = ()
    precision: Precision = Precision()
    income: Income | None = None
    review: Review = Review()
    accounts: tuple[AccountRule, ...] = Field(USUAL_ACCOUNTS, description="A kind that is not listed is optional.")
    records: Records = Records()
    registers: Registers = Registers()
    instructions: Instructions = Instructions()
    report_reviews: ReportReviews = ReportReviews()
    payments: Payments = Payments()
    reports: Reports = Reports()
    distributions: Distributions = Distributions()
    liability: Liability = Liability()
    supervision: Supervision = Supervision()
    deliveries: Deliveries = Deliveries()
    replacement: Replacement = Replacement()
    liquidation: Liquidation = Liquidation()
    noted_limits: tuple[NotedLimit, ...] = ()

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(set(self.classes)) < len(self.classes):
            raise Refusal(msg("A class is named twice."))
        if len({(fee.kind, fee.share_class) for fee in self.fees}) < len(self.fees):
            raise Refusal(msg("A fee is given twice."))
        if len({rule.kind for rule in self.accounts}) < len(self.accounts):
            raise Refusal(msg("A kind of account is given twice."))
        for fee in self.fees:
            if fee.share_class and fee.share_class not in self.classes:
                raise Refusal(msg("A fee names class {name}, which the fund does not have.", name=fee.share_class))
            if fee.method == "floating" and self.operation != "periodic_open":
                raise Refusal(msg("A floating fee needs a periodic-open fund."))
        return self

    @property
    def money(self) -> Income | None:
        """A money fund's rules, which are the usual ones where its terms are silent. None for any other fund."""
        return (self.income or Income()) if self.category == "money" else None

    @property
    def floating_scale(self) -> Scale | None:
        return next((fee.scale for fee in self.fees if fee.scale), None)

    def has_fee(self, method: str) -> bool:
        return any(fee.method == method for fee in self.fees)

    def account_rule(self, kind: AccountKind) -> AccountRule:
        return next((rule for rule in self.accounts if rule.kind == kind), None) or usual_rule(kind, required=False)
