"""Every kind of table, saved in every way, gives what its clean file gives, or a refusal that names the cause."""

import csv
import io
import re
from datetime import date, datetime, time
from decimal import Decimal
from functools import partial

import pytest
import xlsxwriter

from custody.core.messages import Refusal
from custody.formats import known
from custody.formats.detect import read_file
from tests.custody.formats import excesses
from tests.custody.formats.kinds import KINDS, table
from tests.custody.formats.samples import CONTAINERS, as_csv, as_xlsx, changed, grid

DAY, FIGURE, WHOLE = r"\d{4}-\d\d-\d\d", r"-?\d+\.\d+", r"[1-9]\d*"
FULL_WIDTH = {code: code + 0xFEE0 for code in range(0x21, 0x7F)}

# A way takes the rows and the index of their header, and gives the file.


def saved(save):
    return lambda rows, top: save(rows)


def text(edit):
    return lambda rows, top: edit(as_csv(rows).decode()).encode()


def cells(pattern, spell):
    return lambda rows, top: as_csv([[spell(c) if re.fullmatch(pattern, c) else c for c in row] for row in rows])


def days(spell):
    return cells(DAY, lambda cell: spell(date.fromisoformat(cell)))


def figures(spell):
    return cells(FIGURE, lambda cell: spell(Decimal(cell)))


def headings(spell):
    return lambda rows, top: as_csv([*rows[:top], list(map(spell, rows[top])), *rows[top + 1 :]])


def columns(arrange):
    """`arrange` is given each row of the table and its number, from 0 for the header."""
    return lambda rows, top: as_csv([*rows[:top], *(arrange(row, n) for n, row in enumerate(rows[top:]))])


def typed(cell):
    """As Excel takes what is entered."""
    if re.fullmatch(rf"{DAY}( \d\d:\d\d)?", cell):
        return datetime.fromisoformat(cell)
    if re.fullmatch(r"\d\d:\d\d", cell):
        return time.fromisoformat(cell)
    return float(cell) if re.fullmatch(rf"{FIGURE}|\d+", cell) else cell


def in_excel(rows, **options):
    with xlsxwriter.Workbook(output := io.BytesIO(), {"default_date_format": "yyyy/m/d h:mm"} | options) as book:
        sheet = book.add_worksheet()
        for index, row in enumerate(rows):
            sheet.write_row(index, 0, map(typed, row))
    return output.getvalue()


def as_xls(rows):
    places = {(down, across): cell for down, row in enumerate(rows) for across, cell in enumerate(row) if cell}
    return excesses.xls({at: float(cell) if re.fullmatch(FIGURE, cell) else cell for at, cell in places.items()})


def all_quoted(rows):
    csv.writer(output := io.StringIO(), quoting=csv.QUOTE_ALL).writerows(rows)
    return output.getvalue().encode()


def in_ten_thousands(rows, top):
    sums = r"本金|(确认|结算)?金额|.*发生额|.*余额|(持有|确认)份额|.*\(元\)|发行量|成交数量|流通股本|成本|市值"
    rows = [list(row) for row in rows]
    for index, heading in enumerate(rows[top]):
        if re.fullmatch(sums, heading):
            unit = "万份" if "份" in heading else "万股" if re.search("量|股", heading) else "万元"
            rows[top][index] = f"{heading.removesuffix('(元)')}（{unit}）"
            for row in rows[top + 1 :]:
                row[index] = row[index] and f"{Decimal(row[index]).scaleb(-4):f}"
    return as_csv(rows)


ENCODINGS = ("utf-8-sig", "gb18030", "utf-16", "utf-16-le", "utf-16-be")
WAYS = {
    **{save.__name__: saved(save) for save in (*CONTAINERS, as_xls, in_excel, all_quoted)},
    **{encoding: saved(partial(as_csv, encoding=encoding)) for encoding in ENCODINGS},
    **{f"split by {separator!r}": saved(partial(as_csv, separator=separator)) for separator in "\t;|"},
    "Excel's Unicode text": saved(partial(as_csv, separator="\t", encoding="utf-16")),
    "Excel for the Mac": saved(partial(in_excel, date_1904=True)),
    "texts within the sheet": saved(partial(in_excel, constant_memory=True)),
    "after a sheet of remarks": saved(partial(as_xlsx, [["填表说明"], ["请勿修改表头"]])),
    "a declared separator": lambda rows, top: b"sep=;\r\n" + as_csv(rows, ";"),
    "LF": text(lambda content: content.replace("\r\n", "\n")),
    "CR": text(lambda content: content.replace("\r\n", "\r")),
    "CR twice": text(lambda content: content.replace("\r\n", "\r\r\n")),
    "no last line ending": text(str.rstrip),
    "an end-of-file mark": text(lambda content: content + "\x1a"),
    "padded cells": cells(".*", " {}\u3000".format),
    "fields filled with NULs": cells(".*", lambda cell: cell.ljust(24, "\0")),
    "a tab after each cell": cells(".*", "{}\t".format),
    "unseen characters": cells(".+", "\u200b{}\xa0".format),
    "formulas that keep text": cells(r"\d.*", '="{}"'.format),
    "apostrophes": cells(r"\d.*", "'{}".format),
    "dashes for nothing": cells("", lambda cell: "--"),
    "lower case": cells(r"\d+\.[A-Z]{2}|CNY|[ABC]|A{2,3}\+?", str.lower),
    "the market first": cells(r"\d+\.S[HZ]", lambda cell: cell[-2:] + cell[:-3]),
    "full width": cells("[!-~]+", lambda cell: cell.translate(FULL_WIDTH)),
    "2024/6/25": days(lambda day: f"{day.year}/{day.month}/{day.day}"),
    "2024年6月25日": days(lambda day: f"{day.year}年{day.month}月{day.day}日"),
    "6月25号": days("{:%Y年%m月%d号}".format),
    "a weekday": days(lambda day: f"{day:%Y年%m月%d日} 星期{'一二三四五六日'[day.weekday()]}"),
    "a serial": days(lambda day: str((day - date(1899, 12, 30)).days)),
    **{
        form: days(f"{{:{form}}}".format)
        for form in ("%Y%m%d", "%Y%m%d.0", "%Y.%m.%d", "%F 00:00:00", "%d/%m/%Y", "%m/%d/%Y", "%d-%b-%Y", "%B %d, %Y")
    },
    "1,234.5": figures("{:,f}".format),
    "1 234.5": figures(lambda figure: f"{figure:,f}".replace(",", "\xa0")),
    "1.2345E+3": figures(lambda figure: f"{figure:.12E}"),
    "1234.500000": figures("{:.6f}".format),
    "a float's noise": figures(lambda figure: f"{float(figure):.17g}"),
    "+1234.5": figures("{:+f}".format),
    "¥1234.5": figures(lambda figure: f"{'-' * (figure < 0)}￥{abs(figure)}"),
    "(1234.5)": figures(lambda figure: f"({-figure})" if figure < 0 else f"{figure} "),
    "1234.5-": figures(lambda figure: f"{abs(figure)}{'-' * (figure < 0)}"),
    "codes as floats": cells(WHOLE, "{}.0".format),
    "codes with commas": cells(WHOLE, lambda cell: f"{int(cell):,}"),
    "ten thousands": in_ten_thousands,
    "titles": lambda rows, top: as_csv([["青禾基金业务数据"], ["制表人：张三", "第1页"], [], *rows]),
    "empty rows": lambda rows, top: as_csv([each for row in rows for each in ([], row, [""] * len(row))]),
    "a repeated header": lambda rows, top: as_csv([*rows[: top + 2], rows[top], *rows[top + 2 :]]),
    "a total and a footer": lambda rows, top: as_csv([*rows, ["合计"], [], ["制表人：张三"]]),
    "ruled lines": lambda rows, top: as_csv(
        [*rows[: top + 1], ["-----"] * len(rows[top]), *rows[top + 1 :], ["=========="]]
    ),
    "pasted with its fence": text("```csv\r\n{}```\r\n".format),
    "starred headings": headings("*{}".format),
    "wrapped headings": headings(lambda heading: f"{heading[:1]}\n{heading[1:]}"),
    "spaced headings": headings(" ".join),
    "full-width headings": headings(lambda heading: heading.translate(FULL_WIDTH)),
    "columns reversed": columns(lambda row, n: row[::-1]),
    "numbered rows": columns(lambda row, n: [str(n or "序号"), *row]),
    "empty columns": columns(lambda row, n: ["", row[0], "", *row[1:], ""]),
    "another column": columns(lambda row, n: [*row, "王五" if n else "经办"]),
}
#: A payment is not made to a number that may have lost digits.
REFUSED = {("instructions", way): "is written as an amount" for way in ("codes as floats", "codes with commas")}
#: Securities keep their other columns.
CHANGED = {("securities", "another column")}

#: What cannot be read without a guess, and the words that say why.
DOUBTS = {
    "a decimal comma": (FIGURE, lambda cell: f"{Decimal(cell):.2f}".replace(".", ","), "has a decimal comma"),
    "day or month": (DAY, lambda cell: "05/06/2024", "cannot be told apart"),
    "a formula's error": (FIGURE, lambda cell: "#REF!", "“#REF!” is not a number"),
}


def outcome(kind, content):
    try:
        return KINDS[kind].read(content)
    except Refusal as refusal:
        return str(refusal)


@pytest.mark.parametrize("kind", KINDS)
def test_however_it_is_saved_the_result_is_the_clean_files(kind):
    rows, top = grid(KINDS[kind].text), KINDS[kind].titles
    clean = KINDS[kind].read(as_csv(rows))
    assert clean[-1]
    found = {way: outcome(kind, save(rows, top)) for way, save in WAYS.items() if (kind, way) not in CHANGED}
    for way in WAYS:
        if cause := REFUSED.get((kind, way)):
            assert cause in found.pop(way)
    assert {way: result for way, result in found.items() if result != clean} == {}


@pytest.mark.parametrize("doubt", DOUBTS)
def test_what_is_ambiguous_is_refused_with_its_row_column_and_cause(doubt):
    pattern, spell, cause = DOUBTS[doubt]
    said = {}
    for kind, (sample, _, top) in KINDS.items():
        titles, rows = grid(sample)[:top], grid(sample)[top:]
        if (content := cells(pattern, spell)(rows, 0)) != as_csv(rows):
            said[kind] = str(outcome(kind, as_csv(titles) + content))
    assert len(said) > 10
    assert {kind: text for kind, text in said.items() if not re.match(rf"row \d+, column .*{cause}", text)} == {}


@pytest.mark.parametrize(
    ("kind", "cell", "error"),
    [
        ("securities", "青禾公司", "#N/A"),
        ("placements", "南湾银行", "#REF!"),
        ("flows", "R2", "#VALUE!"),
        ("interbank_settlements", "CBT2", "#DIV/0!"),
        ("instructions", "乙律所", "#NAME?"),
        ("register", "张三", "#N/A"),
        ("allocation", "A02", "#N/A"),
        ("list of parties", "乙银行", "#N/A"),
    ],
)
def test_a_formulas_error_is_never_taken_for_a_name_or_a_number(kind, cell, error):
    said = outcome(kind, as_csv(grid(changed(KINDS[kind].text, cell, error))))
    assert re.match(rf"row \d, column \w+: “{re.escape(error)}” is a formula's error", str(said))
    assert not isinstance(outcome(kind, as_csv(grid(changed(KINDS[kind].text, cell, "#1")))), str)


@pytest.mark.parametrize(
    ("kind", "cell", "rate", "row"),
    [
        ("flows", "|2.50", "|25%", 2),
        ("trades", "3.10", "0.03％", 2),
        ("trades", "交易费用", "交易费用（%）", 1),
        ("register", "3.00", "3.00%", 3),
    ],
)
def test_a_percentage_is_never_taken_for_an_amount(kind, cell, rate, row):
    said = outcome(kind, as_csv(grid(changed(KINDS[kind].text, cell, rate))))
    assert re.fullmatch(rf"row {row}, column .*: “{rate.lstrip('|')}” is in the wrong unit for this field.", str(said))


@pytest.mark.parametrize("kind", ["flows", "placements", "interbank_holdings", "register", "allocation"])
@pytest.mark.parametrize("title", [["单位：万元"], ["单位", "万份"]])
def test_a_unit_above_a_plain_table_is_never_passed_over(kind, title):
    assert "unit above the header" in outcome(kind, as_csv([title, *grid(KINDS[kind].text)]))


@pytest.mark.parametrize(("figure", "row"), [("12500.00", 14), ("1.2500", 15)])
def test_a_valuation_tables_unreadable_total_is_not_blamed_on_a_cut_alone(figure, row):
    content = as_csv(grid(changed(KINDS["valuation_table"].text, figure, "#REF!")))
    assert re.match(rf"row {row}, column \w+: “#REF!” is not a number", outcome("valuation_table", content))


def test_an_hour_in_a_date_cell_is_kept():
    rows = grid(changed(KINDS["instructions"].text, "2024-06-26", "2024-06-26 09:30"))
    assert table(in_excel(rows))[-1][1]["pay_on"] == "2024-06-26 09:30"


def test_every_kind_of_table_is_here():
    kinds = {read_file(as_csv(grid(kind.text))).kind for kind in KINDS.values() if kind.read is table}
    assert kinds == {layout.kind for layout in known.TEMPLATES}
