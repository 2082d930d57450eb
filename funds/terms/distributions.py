"""What a plan to distribute profit must keep to. A money fund's daily income is in `Income` instead."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Annotated, Literal

from pydantic import Field

from custody.core.messages import msg
from funds.terms.parts import Clause, Item, Period, Section, in_words, joined, percent

Share = Annotated[Decimal, Field(gt=0, le=100, decimal_places=6)]

PRICED_ON = {"ex_date": msg("At the NAV of the ex-date"), "pay_date": msg("At the NAV of the payment date")}
#: For the terms' form: each value's place in the terms, and that of its clause.
PLACES: dict[str, tuple[str, str]] = {
    **{
        f"distribution_{name}": (f"distributions.{name}", "distributions.clause")
        for name in ("most_a_year", "least_share", "least_of_closed_period", "open_periods_only", "reinvested_at")
    },
    "distribution_paid_within": ("distributions.paid_within", "distributions.payment_clause"),
    "distribution_survives_dissent": ("distributions.survives_dissent", "distributions.dissent_clause"),
}


class Distributions(Section):
    """Every plan must stay within the distributable profit, and leave the unit NAV at par or above."""

    most_a_year: int | None = Field(None, ge=1, le=366, description="For each class, by the ex-date's calendar year.")
    least_share: Share | None = Field(None, description="Of a unit's distributable profit on the base date.")
    least_of_closed_period: Share | None = Field(
        None, description="What each open period must distribute of the realised income of the closed one before."
    )
    open_periods_only: bool = Field(False, description="Whether the payment date must be in an open period.")
    reinvested_at: Literal["ex_date", "pay_date"] = "ex_date"
    paid_within: int | None = Field(None, ge=1, le=366, description="Working days from the base date to the payment.")
    survives_dissent: bool = Field(
        False, description="Whether a lawful plan goes ahead once the custodian has filed its dissent."
    )
    clause: Clause | None = None
    profit_clause: Clause | None = None
    review_clause: Clause | None = None
    payment_clause: Clause | None = None
    dissent_clause: Clause | None = None

    def describe(self) -> Iterator[Item]:
        share, closed = self.least_share, self.least_of_closed_period
        rules = joined(
            msg("Within the distributable profit, and not below par"),
            self.most_a_year and msg("at most {count} a year", count=self.most_a_year),
            share and msg("at least {rate}% of the distributable profit", rate=percent(share)),
            closed and msg("in each open period, {rate}% of the closed period's realised income", rate=percent(closed)),
            self.open_periods_only and msg("paid in open periods only"),
        )
        yield Item(msg("Distributions"), rules, self.clause or self.profit_clause)
        yield Item(msg("Reinvestment"), PRICED_ON[self.reinvested_at], self.clause)
        if self.paid_within:
            days = in_words(Period(count=self.paid_within))
            yield Item(msg("From a distribution's base date to its payment"), days, self.payment_clause)
        if self.survives_dissent:
            yield Item(msg("A lawful plan goes ahead once a dissent is filed"), msg("Yes"), self.dissent_clause)
