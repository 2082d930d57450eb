"""One investment limit, and the terms' section on supervision. Bounds are in percent."""

from collections.abc import Callable
from decimal import Decimal
from functools import cached_property
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator
from pydantic_core import PydanticCustomError

from custody.core.digests import digest
from custody.core.messages import Message, Refusal, bilingual, msg
from custody.core.money import trimmed
from funds.terms.limits import library
from funds.terms.limits.conditions import Condition, faults_of_holdings, known, read_condition
from funds.terms.limits.spans import read_span
from funds.terms.limits.vocabulary import BASES, PASSING_TRAITS, TRAITS, Grouping
from funds.terms.parts import Name, Period, Section

AT_ONCE, NO_ADDING = "at_once", "no_adding"
Check = Literal[
    "ratio", "leverage", "forbid", "deal", "manual", "average_term", "average_life", "deviation", "lasting_deviation"
]
#: A money fund's measures. The averages are bounded in days.
AVERAGES, DEVIATIONS = ("average_term", "average_life"), ("deviation", "lasting_deviation")
ListKind = Literal["counterparties", "deposit_banks", "related_parties", "pool"]


def _error(text: object) -> PydanticCustomError:
    """Unlike a refusal, it is given its place in the terms."""
    return PydanticCustomError("limit", "{text}", {"text": str(text)})


def _placed(read: Callable[[Any], Any]) -> Callable[[Any], Any]:
    def validate(value: Any) -> Any:
        try:
            return read(value)
        except Refusal as refusal:
            problem = refusal.problems[0]
            raise _error(f"{problem.column}: {problem.message}" if problem.column else problem.message) from None

    return validate


def _read_cure(cure: str) -> str:
    return cure if cure in (AT_ONCE, NO_ADDING) else read_span(cure)


def _read_traits(traits: object) -> list[str]:
    return sorted({known(each, TRAITS) for each in (traits if isinstance(traits, list | tuple) else [traits])})


def _unfold(given: Any) -> Any:
    """`like` is replaced by what it stands for, so that stored terms never change with the library."""
    if not isinstance(given, dict) or "like" not in given:
        return given
    return library.common()[known(given["like"], library.common())] | {k: v for k, v in given.items() if k != "like"}


Where = Annotated[Condition, AfterValidator(_placed(read_condition))]
Traits = Annotated[tuple[str, ...], BeforeValidator(_placed(_read_traits))]
Bound = Annotated[Decimal, Field(ge=0, le=1000, decimal_places=4)]
Margin = Annotated[Decimal, Field(ge=0, le=100, decimal_places=2)]


class Limit(Section):
    item: Annotated[Name, BeforeValidator(lambda item: str(item) if type(item) is int else item)] | None = Field(
        None, description="Its number in the agreement's list of limits."
    )
    clause: Name = Field(description="The clause or the article that states it.")
    title: Name
    title_zh: Name
    check: Check = Field(
        "ratio",
        description="`ratio` bounds the holdings against a base, and `leverage` total assets against net assets. "
        "`forbid` allows no such holding, and `deal` no such trade or placement. `manual` is attested by a person. "
        "`average_term` and `average_life` have a max in days. `deviation` is broken when the shadow price's "
        "reaches the max, and `lasting_deviation` when it is above the max on two trading days running.",
    )
    holdings: Where = Field({}, description="Which holdings, or which deals.")
    per: Grouping | None = None
    of: Annotated[str, AfterValidator(_placed(lambda base: known(base, BASES)))] = "net_assets"
    min: Bound | None = None
    max: Bound | None = None
    across: Literal["fund", "manager"] = Field("fund", description="`manager` adds up all of its funds held here.")
    when: Traits = Field((), description="It binds a fund with all of these traits, and only such funds are added up.")
    unless: Traits = Field((), description="It does not bind a fund with any of these.")
    top_ten_above: Margin | None = Field(None, description="It binds only while the top ten holders have more.")
    direction: Literal["below", "above"] | None = Field(
        None, description="For a deviation: the shadow price's side of amortised cost. Either, if left out."
    )
    cure: Annotated[str, AfterValidator(_placed(_read_cure))] = Field(
        "10 working days", description="For a passive breach: a span, `at_once`, or `no_adding`, which has no date."
    )
    cure_from: Literal["breach", "rating_date"] = "breach"
    watch: Where = Field({}, description="For `forbid`: the holdings that give a warning.")
    warning_margin: Margin | None = None
    added: bool = Field(False, description="Added by supervision staff, who may also remove it.")

    @model_validator(mode="before")
    @classmethod
    def _like(cls, given: Any) -> Any:
        return _placed(_unfold)(given)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if fault := self._fault_of_bounds() or self._fault_of_shape():
            raise _error(fault)
        return self

    def _fault_of_bounds(self) -> Message | None:
        if self.check in (*AVERAGES, *DEVIATIONS):
            is_sound = self.max and self.min is None
            return None if is_sound else msg("An average or a deviation needs a max above zero, and no min.")
        if self.is_ratio == (self.min is None and self.max is None):
            return msg("A ratio needs min or max, and no other check has them.")
        if self.min is not None and self.max is not None and self.min > self.max:
            return msg("min is above max.")
        if self.check == "leverage" and (self.max is None or self.max < 100 or self.min is not None):
            return msg("Total assets are never below net assets, so leverage needs a max of 100 or more, and no min.")
        if self.check == "ratio" and self.of != "net_assets" and max(self.min or 0, self.max or 0) > 100:
            return msg("A share of a whole cannot be above 100.")
        if self.per and self.min is not None:
            return msg("A limit for each issuer or security can have only a max.")
        return None

    def _fault_of_shape(self) -> Message | None:
        fits = BASES[self.of].per
        if bool(self.holdings) != (self.check in ("ratio", "forbid", "deal")):
            return msg("ratio, forbid and deal need holdings, and no other check has them.")
        if self.check != "ratio" and (self.per or self.of != "net_assets"):
            return msg("Only a ratio has per and of.")
        if fits and self.per not in fits:
            return msg("A share of {base} needs per: {choices}.", base=self.of, choices=" / ".join(fits))
        if self.across == "manager" and not fits:
            return msg("A limit across the manager's funds needs a base that is not the fund's own.")
        if self.direction and self.check not in DEVIATIONS:
            return msg("Only a deviation has a direction.")
        if self.check != "forbid" and (self.watch or self.cure_from != "breach"):
            return msg("Only forbid has watch and cure_from.")
        if set(self.when) & set(self.unless) or {"open", "closed"} <= set(self.when):
            return msg("when and unless leave no day on which it would bind.")
        return next(faults_of_holdings({"any": [self.watch, {} if self.check == "deal" else self.holdings]}), None)

    @property
    def is_ratio(self) -> bool:
        return self.check in ("ratio", "leverage")

    @property
    def name(self) -> Message:
        return bilingual(self.title, self.title_zh)

    @cached_property
    def test(self) -> str:
        """What is measured, whatever its bounds and whoever states it. Cases are stored under this form."""
        if self.check in DEVIATIONS:  # each threshold calls for other measures, and so has a case of its own
            return digest([self.check, self.direction, trimmed(self.max or Decimal(0))])[:16]
        among = [self.when, self.unless] if self.across == "manager" else None
        return digest([self.check, self.holdings or self.check != "manual" or self.title, self.per, self.of, among])[
            :16
        ]

    @cached_property
    def key(self) -> str:
        """Names it in addresses, across amendments of its bounds."""
        tier = [] if self.top_ten_above is None else [trimmed(self.top_ten_above)]
        return "L" + digest([self.test, self.item, self.clause, self.when, self.unless, *tier])[:11]

    def binds(self, traits: frozenset[str]) -> bool:
        return traits.issuperset(self.when) and traits.isdisjoint(self.unless)

    def suits(self, traits: frozenset[str]) -> bool:
        """Whether it could bind a fund of this kind on some day."""
        lasting = traits.difference(PASSING_TRAITS)
        return lasting.isdisjoint(self.unless) and lasting.issuperset(set(self.when).difference(PASSING_TRAITS))


class Supervision(Section):
    build_up_months: int = Field(6, ge=0, le=6, description="Ratios bind only after it.")
    waiver_months: int = Field(0, ge=0, le=12, description="Before and after an open period: the trait `near_open`.")
    index_fund: bool = False
    etf_feeder: bool = False
    warning_margin: Margin = Field(
        Decimal(10), description="A warning starts this far short of a bound, in percent of its distance from 0 or 100."
    )
    reply_within: Period | None = Field(None, description="For the manager's reply to a notice.")
    notice_clause: Name | None = None
    custodian_reply_within: Period | None = Field(
        None, description="For the custodian's reply to the manager's notice."
    )
    check_clause: Name | None = None
    lists_within: Period | None = Field(None, description="For acknowledging a list.")
    lists_owed: tuple[ListKind, ...] = Field((), description="The lists that are owed from the fund's first day.")
    open_unless_listed: tuple[ListKind, ...] = Field((), description="With no such list, everything is allowed.")
    list_update_months: Literal[3, 6, 12] | None = Field(None, description="How often counterparties are listed anew.")
    lists_clause: Name | None = None
    consent_within: Period | None = Field(None, description="For answering a request for prior review.")
    attest_months: Literal[1, 3, 6, 12] = Field(3, description="How often the manual checks are attested.")
    limits: tuple[Limit, ...] = ()

    @model_validator(mode="after")
    def _check(self) -> Self:
        seen: dict[str, int] = {}
        for place, limit in enumerate(self.limits):
            if (first := seen.setdefault(limit.key, place)) != place:
                raise _error(msg("limits.{place} repeats limits.{first}.", place=place, first=first))
        return self
