from datetime import date
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from custody.core.messages import Refusal
from custody.portal import values
from custody.portal.charts import line_chart
from custody.portal.pages import download
from custody.runtime import pdf
from funds.registry import services as registry
from tests.world import OPERATOR, House, signed_in


@pytest.mark.parametrize(
    ("value", "shown"),
    [
        (Decimal("-1234567.50"), "-1,234,567.50"),
        (values.Change(Decimal("1000.00")), '<span class="up">+1,000.00</span>'),
        (values.Change(Decimal("-0.01")), '<span class="down">-0.01</span>'),
        (values.Change(Decimal("0.00")), "0.00"),
        (values.Price("9.123456789012"), '<span title="9.123456789012">≈9.1235</span>'),
        (values.Price("100.12345678"), "100.12345678"),
        ("<b>", "&lt;b&gt;"),
        (None, ""),
    ],
)
def test_how_a_value_is_shown(value, shown):
    assert values.html(value) == shown


@pytest.mark.parametrize("last", ["1.000", "1.001", "2.345"])
def test_a_chart_spans_its_values_even_when_they_are_flat(last):
    chart = line_chart({"A": [(date(2024, 1, 1), Decimal("1.000")), (date(2024, 1, 2), Decimal(last))]})
    levels = [value for _, value in chart["levels"]]
    assert levels[0] < 1 <= Decimal(last) < levels[-1]


def test_a_column_is_laid_out_for_what_it_holds():
    columns = ([None, Decimal(1)], [None, date(2024, 1, 1)], ["甲", "样例青松稳利定期开放债券"], ["甲", None])
    assert [values.column_style(cells).strip() for cells in columns] == ["number", "tight", "wordy", ""]


def test_a_file_name_cannot_break_out_of_its_header():
    assert download(b"", '../a"\r\nX: y')["Content-Disposition"] == 'attachment; filename=".._a\\"__X: y"'


def test_a_document_with_a_missing_glyph_is_refused():
    pdf.require_glyphs("喆堃镕")
    with pytest.raises(Refusal, match=r"U\+E000"):
        pdf.require_glyphs("张\ue000")


def test_the_portal_is_in_chinese_until_english_is_chosen(db, client):
    assert "登录" in client.get("/sign-in/", headers={"accept-language": "en"}).text
    client.post("/language/", {"language": "en"})
    assert "Sign in" in client.get("/sign-in/").text


def test_the_board_puts_exceptions_first_in_a_fixed_number_of_queries(running):
    client = signed_in(running.maker)
    with CaptureQueriesContext(connection) as alone:
        client.get("/")
    queries = len(alone)
    others = [House("970002"), House("970003")]
    for house, mistake in zip(others, ("fee", "price"), strict=True):
        house.load_first_week()
        house.close("2024-03-08")
        house.send_table("2024-03-08", mistake)
    registry.set_grants(OPERATOR, running.maker, [house.fund for house in (running, *others)])
    with CaptureQueriesContext(connection) as with_more:
        rows = client.get("/").text.partition("<tbody>")[2]
    assert rows.index("970003") < rows.index("970002") < rows.index("970001")
    assert len(with_more) == queries
