"""The trial balance and the journal, and the way from a figure to its source."""

import io
import zipfile
from decimal import Decimal as D

from python_calamine import CalamineWorkbook

from accounts.books import adjustments
from accounts.books.engine.chart import Key
from accounts.books.engine.records import Line
from tests.world import House, day, run_jobs, signed_in

DEPOSIT = """
    合同编号,业务类型,交易对手,起息日,到期日,本金,年利率(%),计息基准
    P1,定期存款,=1+1,2024-03-11,2024-06-11,900000,2,360
"""


def rows(response):
    """Each row of the page's table as {heading: (value, link)}."""
    table = response.context["table"]
    headings = [str(heading.text) for heading in table["headings"]]
    return [{h: cell[:2] for h, cell in zip(headings, cells, strict=True)} for _, cells in table["body"]]


def bank(response):
    return next(row for row in rows(response) if row["Account"][0].startswith("1002") and not row["Detail"][0])


def net(journal):
    return sum((row["Debit"][0] or 0) - (row["Credit"][0] or 0) for row in rows(journal))


def test_the_trial_balance_carries_the_opening_through_the_movements_to_the_closing(running):
    page = signed_in(running.maker).get(running.mandate.url("trial_balance"), {"first": "2024-03-05"})
    figures = [bank(page)[name][0] for name in ("Opening debit", "Debits", "Credits", "Closing debit")]
    assert figures == [6_981_100, None, 5_000_050, 1_981_050]
    total = rows(page)[-1]
    assert total["Debits"][0] == total["Credits"][0] > 0
    assert total["Closing debit"][0] == total["Closing credit"][0] > 0


def test_every_closing_figure_opens_onto_exactly_the_lines_that_make_it(running):
    running.load(DEPOSIT)  # shares account 1002 with the bank balance
    running.close("2024-03-11")
    client = signed_in(running.maker)
    *accounts, _ = rows(client.get(running.mandate.url("trial_balance")))
    assert sum(row["Account"][0].startswith("1002") for row in accounts) == 3
    for row in accounts:
        (debit, to_debits), (credit, to_credits) = row["Closing debit"], row["Closing credit"]
        if debit or credit:
            assert net(client.get(to_debits or to_credits)) == (debit or 0) - (credit or 0)


def test_a_figure_leads_to_its_entry_and_on_to_its_row_in_the_archived_file(running):
    client = signed_in(running.maker)
    latest, *_ = rows(client.get(bank(client.get(running.mandate.url("trial_balance")))["Credits"][1]))
    entry = rows(client.get(latest["Entry"][1]))
    assert [(line["Account"][0][:4], line["Debit"][0]) for line in entry] == [("3003", 5_000_050), ("1002", None)]
    (source,) = rows(client.get(entry[0]["Source row"][1]))
    assert (source["Row"][0], source["成交编号"][0], source["交易费用"][0]) == (2, "T1", "50.00")
    other = House("970002")
    for link in (latest["Entry"][1], entry[0]["Source row"][1]):
        assert signed_in(other.maker).get(link.replace("970001", "970002")).status_code == 404
        assert signed_in(running.sender).get(link).status_code == 403


def test_reversed_days_show_only_when_asked_for(running):
    running.approve(adjustments.request_reopening(running.maker, running.mandate, day("2024-03-04"), "a check"))
    run_jobs()
    client, page, query = (
        signed_in(running.maker),
        running.mandate.url("journal"),
        {"account": "1102", "detail": "cost"},
    )
    assert [row["Description"][0] for row in rows(client.get(page, query))] == ["Purchase T1"]
    every = rows(client.get(page, query | {"with_reversed": "on"}))
    assert [row["Description"][0] for row in every] == ["Purchase T1", "Reversal: Purchase T1", "Purchase T1"]
    assert "Reversed" in client.get(every[-1]["Entry"][1]).text
    assert bank(client.get(running.mandate.url("trial_balance")))["Credits"][0] == 8_018_950


def test_excel_has_numbers_as_numbers_and_a_leading_equals_sign_as_text(running):
    lines = [Line(Key("6605", "", "=1+1"), D("25.50")), Line(Key("1002"), D("-25.50"))]
    running.approve(adjustments.request_voucher(running.maker, running.mandate, day("2024-03-11"), "=1+1", lines))
    running.load(DEPOSIT)
    running.close("2024-03-11")
    client = signed_in(running.maker)
    for name, figure in (("trial_balance", 25.5), ("journal", 25.5), ("vouchers", 25.5), ("placements", 900_000)):
        content = client.get(running.mandate.url(name), {"format": "xlsx"}).content
        sheet = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0).to_python()
        assert any("=1+1" in row and figure in row for row in sheet), name
        assert b"<f>" not in zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet1.xml")


def test_a_book_with_no_closed_day_and_a_wrong_date_are_said_so(house):
    client = signed_in(house.maker)
    assert "No day is closed yet" in client.get(house.mandate.url("trial_balance")).text
    for name in ("trial_balance", "journal"):
        assert "Enter a valid date" in client.get(house.mandate.url(name), {"first": "0001-01-01"}).text
