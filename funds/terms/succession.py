"""Changes of party, the fund's end, and the smaller things that one side owes the other."""

from collections.abc import Iterator

from pydantic import Field

from custody.core.messages import Message, msg
from funds.terms.parts import Clause, Item, Period, Section, in_words, joined

#: For the terms' form: each value's place in the terms, and that of its clause.
PLACES: dict[str, tuple[str, str]] = {
    "resolution_days": ("replacement.announce_within.count", "replacement.clause"),
    "resolution_unit": ("replacement.announce_within.unit", "replacement.clause"),
    "resolution_needs_approval": ("replacement.needs_approval", "replacement.clause"),
    **{
        f"liquidation_{name}": (f"liquidation.{name}", "liquidation.clause")
        for name in ("group_days", "months", "may_extend", "publish_days")
    },
    "sponsored": ("sponsored", ""),
    "benchmark_data": ("deliveries.benchmark_data", "deliveries.benchmark_clause"),
    "aml_papers": ("deliveries.aml_papers", "deliveries.aml_clause"),
    "fee_account_days": ("deliveries.fee_account_days", "deliveries.fee_account_clause"),
}


def _law(articles: str, title: str, title_zh: str) -> Clause:
    return Clause(number=f"《证券投资基金法》{articles}", title=title, title_zh=title_zh)


_REPLACEMENT = _law("第二十九条、第四十二条", "A successor within six months", "六个月内选任继任者")
_LIQUIDATION = _law("第八十一条、第八十二条", "The fund's liquidation", "基金财产的清算")


def _yes_no(value: bool) -> Message:
    return msg("Yes") if value else msg("No")


class Replacement(Section):
    announce_within: Period = Field(Period(count=2, unit="days"), description="From a resolution's taking effect.")
    needs_approval: bool = Field(False, description="Whether a resolution waits for the regulator's approval.")
    clause: Clause | None = _REPLACEMENT

    @property
    def cited(self) -> str:
        return (self.clause or _REPLACEMENT).number

    def describe(self) -> Iterator[Item]:
        approved = self.needs_approval and msg("after the regulator's approval")
        allowed = joined(in_words(self.announce_within), approved)
        yield Item(msg("Announcing a change of party"), allowed, self.clause)


class Liquidation(Section):
    group_days: int = Field(30, ge=1, le=366, description="Working days for forming the liquidation group.")
    months: int | None = Field(None, ge=1, le=60, description="For the whole liquidation. Null sets no limit.")
    may_extend: bool = Field(False, description="Whether securities that cannot be sold extend that time.")
    publish_days: int = Field(5, ge=1, le=60, description="Working days from filing the report to publishing it.")
    clause: Clause | None = _LIQUIDATION

    @property
    def cited(self) -> str:
        return (self.clause or _LIQUIDATION).number

    def describe(self) -> Iterator[Item]:
        times = joined(
            msg("group formed within {count} working days", count=self.group_days),
            self.months and msg("finished within {count} months", count=self.months),
            self.may_extend and msg("longer if securities cannot be sold"),
            msg("report published within {count} working days of its filing", count=self.publish_days),
        )
        yield Item(msg("Liquidation"), times, self.clause)


class Deliveries(Section):
    """What the manager owes without being asked."""

    benchmark_data: bool = Field(False, description="The benchmark's data and results, before each quarter's report.")
    benchmark_clause: Clause | None = None
    aml_papers: bool = Field(False, description="The papers for the custodian's anti-money-laundering checks.")
    aml_clause: Clause | None = None
    fee_account_days: int | None = Field(
        None, ge=1, le=60, description="Working days' notice of a change to the management fee's account."
    )
    fee_account_clause: Clause | None = None

    def describe(self) -> Iterator[Item]:
        yield Item(msg("Benchmark data before each report"), _yes_no(self.benchmark_data), self.benchmark_clause)
        yield Item(msg("Papers for anti-money-laundering checks"), _yes_no(self.aml_papers), self.aml_clause)
        if self.fee_account_days:
            ahead = msg("{count} working days ahead", count=self.fee_account_days)
            yield Item(msg("Notice of a change of fee account"), ahead, self.fee_account_clause)
