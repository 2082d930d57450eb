import io
import struct
from contextlib import suppress
from datetime import date
from decimal import Decimal

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from custody.core.messages import Refusal
from custody.formats import excel
from custody.formats.detect import read_file
from custody.formats.sheets import read_sheets
from custody.formats.workbooks import write_workbook
from tests.custody.formats.samples import CONTAINERS, DOTTED, UNDOTTED, as_csv, as_html, as_xlsx, grid

PRICES = grid("日期|证券代码|价格|备注\n2024-06-05|601111.SH|15.25|正常")
VALUES = [{"date": date(2024, 6, 5), "security": "601111.SH", "price": Decimal("15.25")}]


def values_of(content):
    table = read_file(content)
    assert table.problems == []
    return [record.values for record in table.records]


def workbook(fill):
    output = io.BytesIO()
    with xlsxwriter.Workbook(output) as book:
        sheet = book.add_worksheet()
        for index, row in enumerate(PRICES):
            sheet.write_row(index, 0, row)
        fill(sheet)
    return output.getvalue()


@pytest.mark.parametrize("separator", ",\t;|")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "gb18030", "utf-16", "utf-16-le", "utf-16-be"])
def test_text_is_read_in_every_encoding_and_separator(encoding, separator):
    assert values_of(as_csv(PRICES, separator, encoding)) == VALUES


@pytest.mark.parametrize("separator", ["\t,", "\t;", ";\t", "\t|"])
def test_a_tab_beside_each_value_is_not_the_separator(separator):
    assert values_of("".join(separator.join(row) + "\t\n" for row in PRICES).encode()) == VALUES


@pytest.mark.parametrize("save", CONTAINERS)
def test_the_bytes_tell_the_container(save):
    assert values_of(save(PRICES)) == VALUES


def test_merged_html_cells_keep_later_ones_in_their_columns():
    page = b"<table><tr><td rowspan=2>a<td colspan=2>b<td>c<tr><td>d<td>e<td>f</table>"
    assert read_sheets(page)[0].rows == [["a", "b", None, "c"], [None, "d", "e", "f"]]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b" ,,\r\n", "empty"),
        (as_xlsx([]), "empty"),
        (as_xlsx(PRICES)[:-200], "cut short"),
        (as_html(PRICES)[:-30], "cut short"),
        (as_csv(PRICES)[:-3], "middle of a character"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "cannot be opened"),
        (b"\x89PNG\xff\xff" * 9, "neither a workbook nor text"),
        (b"a,b\n1,2\n", "No header"),
        (as_xlsx(PRICES, PRICES), "several tables"),
        (as_csv(PRICES) + b'2024-06-06,601111.SH,16,"x\n2024-06-07,601111.SH,17,\n', "row 3: A quotation mark"),
        (workbook(lambda sheet: sheet.write("XFD1048576", 1)), "too large"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_unreadable_file_is_refused_with_its_cause(content, cause):
    with pytest.raises(Refusal, match=cause):
        read_file(content)


def test_a_sheet_of_notes_beside_the_table_is_passed_over():
    assert values_of(as_xlsx([["填写说明"]], PRICES)) == VALUES


def test_a_formula_error_is_not_taken_for_an_empty_cell():
    table = read_file(workbook(lambda sheet: sheet.write_formula("A2", "=1/0", None, "#DIV/0!")))
    assert [(problem.row, problem.column) for problem in table.problems] == [(2, "日期")]


def test_the_second_workbook_reader_does_not_take_an_error_for_its_number():
    def record(kind, data):
        return struct.pack("<HH", kind, len(data)) + data

    error = record(0x0205, struct.pack("<HHHBB", 0, 0, 0, 7, 1))
    biff3 = record(0x0209, struct.pack("<HHH", 0, 0x10, 0)) + error + record(0x000A, b"")
    assert excel._with_xlrd(biff3)[0][1] == [["#DIV/0!"]]


def test_a_written_workbook_reads_back_and_holds_no_formula():
    row = ["=1+1", Decimal("12.34"), date(2024, 6, 5)]
    assert read_sheets(write_workbook(["a", "b", "c"], [row], ["title"]))[0].rows[2] == row


ODD_CELLS = ["", "0", "-1", "1e-9", "999999999999999", "nan", "1102", "1102.", "单位：亿元", "单位净值:1.0", "市值"]


@settings(deadline=None, max_examples=60)
@given(st.sampled_from([UNDOTTED, DOTTED]), st.data())
def test_any_cell_gives_a_result_or_a_refusal(text, data):
    rows = grid(text)
    for row in data.draw(st.lists(st.sampled_from(rows), min_size=1, max_size=8)):
        row[data.draw(st.integers(0, len(row) - 1))] = data.draw(st.sampled_from(ODD_CELLS) | st.text(max_size=8))
    with suppress(Refusal):
        assert all(str(problem) for problem in read_file(as_csv(rows)).problems)


@settings(deadline=None, max_examples=60)
@given(st.sampled_from(CONTAINERS), st.integers(0, 2000), st.binary(max_size=8))
def test_damaged_bytes_give_a_result_or_a_refusal(save, place, noise):
    content = save(grid(UNDOTTED))
    with suppress(Refusal):
        assert read_file(content[:place] + noise + content[place + 4 :]).kind == "valuation_table"
