"""When reports and other disclosures are due. The defaults are the law's, or the trade's where the law has none."""

from collections.abc import Iterator
from typing import Literal, Self

from pydantic import Field, model_validator

from custody.core.messages import Message, Refusal, msg
from funds.terms.parts import Clause, Item, Period, Section, in_words, joined

_MOST_MONTHS = 12

DEADLINES = {
    "monthly": msg("Monthly statements"),
    "quarterly": msg("Quarterly report"),
    "interim": msg("Interim report"),
    "annual": msg("Annual report"),
    "supervision": msg("Supervision report"),
}
UPDATES = {"prospectus": msg("Prospectus update"), "summary": msg("Product summary update")}

#: For the terms' form: each value's place in the terms, and that of its clause.
PLACES: dict[str, tuple[str, str]] = {
    **{
        f"{name}_due_{part}": (f"reports.{name}.{part}", f"reports.{name}.clause")
        for name in DEADLINES
        for part in ("count", "unit")
    },
    **{
        f"{name}_{part}": (f"reports.{name}.{part}", f"reports.{name}.clause")
        for name in UPDATES
        for part in ("every_months", "grace_days", "change_days", "review_days")
    },
    "custodian_statements": ("reports.custodian_statements", ""),
    "nav_publication_days": ("reports.nav_publication_days", "reports.nav_publication_clause"),
}


def _law(article: str, title: str, title_zh: str) -> Clause:
    return Clause(number=f"《信息披露办法》{article}", title=title, title_zh=title_zh)


class Deadline(Section):
    """Time allowed from the end of a period."""

    count: int | None = Field(ge=1, le=366, description="Null where the report is not owed.")
    unit: Literal["working_days", "days", "months"] = "working_days"
    clause: Clause | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.unit == "months" and (self.count or 0) > _MOST_MONTHS:
            raise Refusal(msg("A report cannot be allowed more than {count} months.", count=_MOST_MONTHS))
        return self

    def in_words(self) -> Message:
        if self.count is None:
            return msg("Not owed")
        if self.unit == "months":
            return msg("Within {count} months", count=self.count)
        return in_words(Period(count=self.count, unit=self.unit))


class Update(Section):
    """How a standing disclosure is kept current."""

    every_months: int | None = Field(None, ge=1, le=36, description="Null where only a change calls for an update.")
    grace_days: int | None = Field(
        None,
        ge=1,
        le=366,
        description="Calendar days for publishing after each cut-off, which then counts from the effective date. "
        "Without it, the months count from the last update.",
    )
    change_days: int = Field(3, ge=1, le=60, description="Working days allowed after an amendment comes into force.")
    review_days: int | None = Field(None, ge=1, le=366, description="Calendar days for the custodian's review.")
    clause: Clause | None = _law("第十二条", "Updated after a material change", "重大变更后更新")

    def in_words(self) -> Message:
        return joined(
            msg("within {count} working days of an amendment", count=self.change_days),
            self.every_months and msg("every {count} months", count=self.every_months),
            self.grace_days and msg("published within {count} days of the cut-off", count=self.grace_days),
            self.review_days and msg("reviewed within {count} days", count=self.review_days),
        )


class Reports(Section):
    monthly: Deadline = Deadline(count=5)
    quarterly: Deadline = Deadline(count=15, clause=_law("第十八条", "The quarterly report", "季度报告的披露时限"))
    interim: Deadline = Deadline(
        count=2, unit="months", clause=_law("第十七条", "The interim report", "中期报告的披露时限")
    )
    annual: Deadline = Deadline(
        count=3, unit="months", clause=_law("第十六条", "The annual report", "年度报告的披露时限")
    )
    supervision: Deadline = Deadline(count=15)
    custodian_statements: bool = Field(False, description="Whether the custodian owes monthly statements of its own.")
    custodian_report_clause: Clause | None = Field(None, description="It is due with the report that holds it.")
    dissent_clause: Clause | None = Field(None, description="For publishing a report that the two do not agree on.")
    prospectus: Update = Update()
    summary: Update = Update()
    nav_publication_days: int | None = Field(
        None, ge=1, le=20, description="Working days for publishing a NAV, where it may be later than the next day."
    )
    nav_publication_clause: Clause | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not (self.quarterly.count and self.interim.count and self.annual.count):
            raise Refusal(msg("The quarterly, interim and annual reports each need a deadline."))
        return self

    def describe(self) -> Iterator[Item]:
        for name, label in (DEADLINES | UPDATES).items():
            rule: Deadline | Update = getattr(self, name)
            yield Item(label, rule.in_words(), rule.clause)
        if self.custodian_statements:
            yield Item(msg("The custodian prepares monthly statements too"), msg("Yes"), self.monthly.clause)
        if self.nav_publication_days:
            days = in_words(Period(count=self.nav_publication_days))
            yield Item(msg("Publication of the NAV"), days, self.nav_publication_clause)
