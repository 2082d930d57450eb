"""Published annual reports, and a real valuation table."""

from collections import defaultdict
from datetime import date
from decimal import Decimal

import pytest

from custody.core.money import round_to
from custody.core.securities import AssetClass
from funds import terms
from funds.terms.limits.schema import Limit
from reporting.supervision.rules.judging import judge
from reporting.supervision.rules.measures import Measurer
from reporting.supervision.rules.reference import Reference, Security
from reporting.supervision.rules.results import Heading
from tests.reporting.supervision.scenes import fund
from tests.test_cases import custody, rows


def report(shared, name):
    holdings = rows(shared / f"oracles/{name}-holdings.csv")
    sheet = {row["item"]: row["year_end"] for row in rows(shared / f"oracles/{name}-balance-sheet.csv")}
    known = Reference(
        {h["code"]: Security(h["name"], AssetClass(h["kind"]), (h["name"],), h["name"], {}) for h in holdings}
    )
    positions = [known.position(h["code"], Decimal(h["fair_value"]), Decimal(h["quantity"])) for h in holdings]
    totals = {"net_assets": Decimal(sheet["净资产合计"]), "total_assets": Decimal(sheet["资产总计"])}
    return holdings, Measurer(fund(*positions, day=date(int(name[-4:]), 12, 31), **totals))


def shares(measurer, **more):
    limit = Limit(like="one_company", clause="1", **more)
    return judge(limit, Heading.of_limit(limit, Decimal(10)), measurer).rows


@pytest.mark.parametrize("name", ["004393-2025", "006597-2024"])
def test_each_holding_has_its_published_share_of_nav(shared, name):
    holdings, measurer = report(shared, name)
    found = shares(measurer, per="security", holdings={"not": {"kind": "cash"}})
    assert {row.subject: round_to(100 * row.numerator / row.denominator, 2) for row in found} == {
        h["code"]: Decimal(h["pct_nav"]) for h in holdings
    }


def test_one_issuers_a_and_h_shares_add_up(shared):
    _, measurer = report(shared, "004393-2025")
    (conch,) = [row for row in shares(measurer) if row.subject == "海螺水泥"]
    assert (conch.codes, conch.numerator, conch.value) == (
        ["00914", "600585"],
        Decimal("6577351.84"),
        Decimal("3.8757"),
    )


def test_inspect_finds_exactly_two_companies_over_ten_percent(shared):
    found = custody("inspect", shared / "formats/valuation-tables/real-4.xls", "--terms", "statutory")["limits"]
    over = [
        (row["subject"], round(Decimal(row["value"]), 2))
        for row in found
        if row["status"] == "breach" and row["subject"]
    ]
    assert over == [("阿里巴巴", Decimal("13.98")), ("立讯精密", Decimal("10.54"))]


@pytest.mark.parametrize("name", terms.bundled_names())
def test_a_table_alone_passes_nothing_that_needs_deals_or_other_funds(shared, name):
    statuses = defaultdict(set)
    for row in custody("inspect", shared / "formats/valuation-tables/real-1.xlsx", "--terms", name)["limits"]:
        statuses[row["title"]].add(row["status"])
    assert statuses["Prior consent to a related-party deal"] == {"no_data"}
    assert statuses["One security across the manager's funds"] == {"no_data"}
