"""The scale of a management fee that depends on a closed period's return."""

from decimal import Decimal
from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from custody.core.messages import Message, Refusal, msg
from funds.terms.parts import Section, joined, percent

Points = Annotated[Decimal, Field(ge=0, lt=100, decimal_places=6)]


class Band(Section):
    above: Points = Field(description="It applies to a return that beats the benchmark by more than this.")
    rate: Points = Field(description="The most that it charges, in percent of net assets.")


class Scale(Section):
    benchmark_share: Decimal = Field(
        gt=0, le=1000, decimal_places=6, description="The benchmark, in percent of the mean one-year deposit rate."
    )
    bands: tuple[Band, ...] = Field(min_length=1)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if any(low.above >= high.above or low.rate >= high.rate for low, high in pairwise(self.bands)):
            raise Refusal(msg("Each band must start above the one before, and charge more."))
        return self

    def in_words(self) -> Message:
        return joined(
            msg("benchmark: {share}% of the one-year deposit rate", share=percent(self.benchmark_share)),
            *(
                msg("up to {rate}% above the benchmark + {above}%", rate=percent(band.rate), above=percent(band.above))
                for band in self.bands
            ),
        )
