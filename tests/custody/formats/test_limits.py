"""Each limit, met in a process whose memory is capped. A process that dies fails its test."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from custody.formats import confined, limits
from custody.formats.ordinary import ordinary_parts
from custody.formats.sheets import read_sheets
from tests.custody.formats import excesses as make
from tests.custody.formats.excesses import MB
from tests.custody.formats.registrar import balance, balances, data_file
from tests.custody.formats.samples import CONTAINERS, HEADINGS, UNDOTTED, grid

ROOT = Path(__file__).parents[3]
#: Of address space, for the reading process and for each that it starts.
CAP = 600 * MB
#: It imports the readers once, and forks for each case.
PROGRAM = """
import json, os, resource, sys
from custody.core.messages import Refusal
for line in sys.stdin:
    module, call, path = json.loads(line)
    exec(f"from {module} import *")
    if not os.fork():
        resource.setrlimit(resource.RLIMIT_AS, (int(sys.argv[1]),) * 2)
        source = open(path, "rb")
        sys.stdout = open(f"{path}.said", "w", encoding="utf-8")
        try:
            exec(call)
        except Refusal as refusal:
            print(refusal)
        sys.exit()
    print(os.wait()[1], flush=True)
"""
TABLE = "custody.formats.detect", "read_file(source.read())"
DOCUMENT = "custody.formats.documents", "read_text(source.read())"
PICTURE = "custody.formats.pictures", "page_picture(source.read(), 1)"
TERMS = "funds.terms.files", "parse(source.read())"
REGISTER = "custody.formats.registers", "r = open_register(source, 64 << 20); list(r.batches()); print(*r.problems)"
ALLOCATION = "custody.formats.allocations", "list(read_allocation(source.read()))"
JSON = "custody.formats.json_text", "read_json(source.read())"

CELLS, ROWS, MEMORY = "spans more than 20,000,000 cells", "more than 1,048,576 rows", "too large to read in 5.. MB"
LONG, PROBLEMS, DEEP = "A cell has more than 10,000 char", "more than 10,000 problems", "nested more than {} levels"
#: The library gives up, or meets the cap.
DAMAGED = f"cannot be opened|{MEMORY}"
HOLDERS, PRICES = "持有人名称,持有份额\n".encode(), "日期,证券代码,价格\n".encode()
SHARED = "<row>" + "<c t='s'><v>0</v></c>" * 100 + "</row>"
NEAR = '<row r="1"><c r="A1" t="s"><v>0</v></c></row>'
REPEATED = (
    "<table:table-row table:number-rows-repeated='1000000'><table:table-cell office:value-type='float'"
    " office:value='1' table:number-columns-repeated='16000'/></table:table-row>"
)


def table(rows):
    return f"<table>{rows}</table>".encode()


def word(part, name="word/document.xml"):
    return make.zipped({name: part})


CASES = {
    "xlsx: unpacked size": (TABLE, lambda: make.stating_size(make.xlsx(""), 501 * MB), "unpacks to more than 500 MB"),
    "xlsx: a size that lies": (
        TABLE,
        lambda: make.stating_size(make.zipped({make.SHEET: [bytes(MB)] * 50}), 9),
        DAMAGED,
    ),
    "xlsx: parts": (TABLE, lambda: make.zipped(dict.fromkeys(map(str, range(10_001)), b"")), "than 10,000 parts"),
    "xlsx: the whole sheet": (TABLE, lambda: make.xlsx(make.cells_at("A1", "XFD1048576")), CELLS),
    "xlsx: one far cell": (TABLE, lambda: make.xlsx(make.cells_at("XFD1048576")), CELLS),
    "xlsx: a range that calamine would fill": (TABLE, lambda: make.xlsx(make.cells_at("A1", "CA1000000")), MEMORY),
    "xlsx: rows": (TABLE, lambda: make.two_sheets(make.cells_at("A600000")), ROWS),
    "xlsx: a long text": (TABLE, lambda: make.xlsx(SHARED, f"<si><t>{'a' * 10_001}</t></si>"), f"row 1: {LONG}"),
    "xlsx: a shared text in many cells": (
        TABLE,
        lambda: make.xlsx(SHARED * 101, f"<si><t>{'a' * 10_000}</t></si>"),
        "more than 100,000,000 characters",
    ),
    "xlsx: a huge shared text": (TABLE, lambda: make.xlsx(SHARED * 99, f"<si><t>{'a' * MB}</t></si>"), MEMORY),
    "xlsx: claims of range and texts": (
        TABLE,
        lambda: make.xlsx(SHARED, before="<dimension ref='A1:XFD1048576'/>", claims="uniqueCount='4000000000'"),
        f"{MEMORY}|No header",
    ),
    "xlsx: an everyday one that claims a range": (
        TABLE,
        lambda: make.xlsx(NEAR + NEAR.replace("A1", "AZ9999"), before='<dimension ref="A1:XFD1048576"/>'),
        "No header",
    ),
    "xls: the whole range": (TABLE, lambda: make.xls({(0, 0): 1, (65535, 255): 1}), MEMORY),
    "xls: a range that none can have": (TABLE, lambda: make.xls({(0, 0): 1, (65535, 65535): 1}), DAMAGED),
    "ods: repeated cells": (TABLE, lambda: make.ods(REPEATED), DAMAGED),
    "csv: rows": (TABLE, lambda: PRICES + b"\r" * (1 << 20), ROWS),
    "csv: cells": (TABLE, lambda: (b"," * 9999 + b"\n") * 2001, CELLS),
    "csv: columns": (TABLE, lambda: b"a," * (1 << 14), "more than 16,384 columns"),
    "csv: a long cell": (TABLE, lambda: PRICES + b"9" * 10_001, f"row 2: {LONG}"),
    "csv: a cell of many lines": (TABLE, lambda: PRICES + b'"' + b"9\n" * 5001 + b'"', f"row 2: {LONG}"),
    "csv: one endless cell": (TABLE, lambda: b"a" * 20 * MB, f"row 1: {LONG}"),
    "csv: problems": (TABLE, lambda: PRICES + b"x,?,x\n" * 20_000, PROBLEMS),
    "statement: problems": (TABLE, lambda: "交易日期,发生额,余额\n".encode() + b"9,x,x\n" * 20_000, PROBLEMS),
    "valuation: problems": (TABLE, lambda: ",".join(HEADINGS).encode() + b"\n1002,a,x,x,x,x,x" * 20_000, PROBLEMS),
    "html: nesting": (TABLE, lambda: table("<tr><td>" + "<div>" * 300 + "a"), DEEP.format(256)),
    "html: columns": (TABLE, lambda: table("<tr>" + "<td colspan=256>" * 65), "more than 16,384 columns"),
    "html: spans": (TABLE, lambda: table("<tr>" + "<td colspan=256 rowspan=256>" * 999), "more than 16,384 columns"),
    "html: elements": (TABLE, lambda: table("<br>" * 4_000_000), "more than 4,000,000 elements"),
    "mhtml: nesting": (TABLE, lambda: make.nested_web_archive(1100), DEEP.format(256)),
    "xml: nesting": (TABLE, lambda: make.spreadsheet_ml("<a>" * 300 + "</a>" * 300), DEEP.format(256)),
    "xml: rows": (
        TABLE,
        lambda: make.spreadsheet_ml("".join(f'<Row s:Index="{n}0000"/>' for n in range(1, 9999))),
        ROWS,
    ),
    "xml: entities": (
        TABLE,
        lambda: make.spreadsheet_ml("<Row><Cell><Data>&e9;</Data></Cell></Row>", make.entities()),
        "XML is cut short or damaged|No header",
    ),
    "dbf: rows": (TABLE, lambda: make.dbf(1 << 21, 1), ROWS),
    "dbf: cells": (TABLE, lambda: make.dbf(1 << 20, 2000), CELLS),
    "JR/T 0017: rows": (TABLE, lambda: data_file(["FundCode"], ["970001"], "04", count=1 << 21), ROWS),
    "register: a long line": (REGISTER, lambda: HOLDERS + b"," * 3 * MB, "line is too long"),
    "register: long lines": (REGISTER, lambda: HOLDERS + (b"," * 50_000 + b"\n") * 500, "line is too long"),
    "register: one row of many lines": (REGISTER, lambda: HOLDERS + b'"\n",,,,,,' * 3 * MB, "line is too long"),
    "register: rows": (REGISTER, lambda: HOLDERS + b"\n" * 100_000_000, "more than 100,000,000 rows"),
    "register: fund codes": (
        REGISTER,
        lambda: balances(*(balance("1", f"{n:06}", 1) for n in range(10_001))),
        "more than 10,000 fund codes",
    ),
    "allocation: long lines": (
        ALLOCATION,
        lambda: "基金账号,持有份额,分配收益\n".encode() + b'"\n",,,,,,' * MB,
        "line is too long",
    ),
    "word: markup": (DOCUMENT, lambda: make.stating_size(word(b""), 41 * MB), "unpacks to more than 40 MB"),
    "word: unpacked size": (
        DOCUMENT,
        lambda: make.stating_size(word(b"", "word/media/a"), 201 * MB),
        "unpacks to more than 200 MB",
    ),
    "text: length": (DOCUMENT, lambda: b"a\n" * 5_000_001, "more than 10,000,000 characters"),
    "pdf: pages": (DOCUMENT, lambda: make.pdf(pages=3001), "more than 3000 pages"),
    "pdf: a stream, read": (DOCUMENT, lambda: make.pdf(make.deflated_spaces(900), "/FlateDecode"), MEMORY),
    "pdf: a stream, drawn": (PICTURE, lambda: make.pdf(make.deflated_spaces(900), "/FlateDecode"), MEMORY),
    "picture: pixels": (PICTURE, lambda: make.png(9000, 9000), "more than 80,000,000 pixels"),
    "terms: size": (TERMS, lambda: b"#" * (MB + 1), "larger than 1 MB"),
    "terms: nesting": (TERMS, lambda: b"[" * 100_000, DEEP.format(32)),
    "terms: nesting by aliases": (
        TERMS,
        lambda: b"- &a0 x\n" + b"".join(b"- &a%d [*a%d]\n" % (n + 1, n) for n in range(2000)),
        DEEP.format(32),
    ),
    "terms: an alias of itself": (TERMS, lambda: b"fees: &a [*a]", DEEP.format(32)),
    "terms: aliases": (TERMS, lambda: make.aliases("[{}]"), "row 6: The terms hold more than 50,000 values"),
    "terms: merges": (TERMS, lambda: make.aliases("{{<<: [{}]}}"), "more than 50,000 values"),
    "terms: an exponent": (TERMS, lambda: b"rate: '1e-999999999'", "A number has more than 40 digits"),
    "terms: a long text": (TERMS, lambda: b"name: " + b"a" * 10_001, "longer than 10000 characters"),
    "json: nesting": (JSON, lambda: b"[" * 33 + b"]" * 33, DEEP.format(32)),
    "json: nesting without end": (JSON, lambda: b'{"a":' * 400_000, DEEP.format(32)),
    "json: digits": (JSON, lambda: b"9" * 2 * MB, "A number has more than 40 digits"),
}


@pytest.fixture(scope="module")
def capped():
    command = [sys.executable, "-c", PROGRAM, str(CAP)]
    with subprocess.Popen(command, cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:

        def read(reader, path):
            print(json.dumps([*reader, str(path)]), file=process.stdin, flush=True)
            assert process.stdout.readline() == "0\n"
            return Path(f"{path}.said").read_text("utf-8")

        yield read


@pytest.mark.parametrize("case", CASES)
@pytest.mark.slow
def test_what_is_past_a_limit_is_refused_under_a_cap_on_memory(case, capped, tmp_path):
    reader, content, words = CASES[case]
    (path := tmp_path / "file").write_bytes(content())
    said = capped(reader, path)
    path.unlink()
    assert re.search(words, said), said[:300]


@pytest.mark.parametrize(
    ("reader", "start", "size", "words"),
    [(REGISTER, HOLDERS, 4096 * MB + 1, "larger than 4096 MB"), (REGISTER, b"PK\3\4", 64 * MB + 1, "than 64 MB")],
    ids=["text", "workbook"],
)
def test_a_register_is_refused_by_its_size_alone(reader, start, size, words, capped, tmp_path):
    (path := tmp_path / "sparse").write_bytes(start)
    os.truncate(path, size)
    assert words in capped(reader, path)


def test_what_is_just_within_the_limits_is_read():
    (sheet,) = read_sheets(b"a" * limits.LONGEST_CELL + b"," * (limits.MOST_COLUMNS - 1))
    assert (len(sheet.rows[0]), len(sheet.rows[0][0])) == (limits.MOST_COLUMNS, limits.LONGEST_CELL)
    assert read_sheets(table("<tr><td>" + "<div>" * 240 + "a"))[0].rows == [["a"]]
    assert read_sheets(make.xls({(0, 0): "甲", (0, 1): 2}))[0].rows == [["甲", 2]]


@pytest.mark.parametrize("save", CONTAINERS)
def test_an_everyday_table_needs_no_other_process(save, monkeypatch):
    monkeypatch.delattr(confined, "run")
    rows = [*grid(UNDOTTED), *([f"1102010160{n:04}", f"股票{n}", *["1.5"] * 12] for n in range(700))]
    assert len(read_sheets(save(rows))[0].rows) == len(rows)


DOUBTFUL = {
    "a far row": lambda: make.xlsx(NEAR.replace('"A1"', '"A10000"')),
    "a far column": lambda: make.xlsx(NEAR.replace('"A1"', '"BA1"')),
    "a second place": lambda: make.xlsx(NEAR.replace('"A1"', '"A1" r = "XFD1048576"')),
    "other quotation marks": lambda: make.xlsx(NEAR.replace('"1"', "'1000000'")),
    "no place": lambda: make.xlsx(NEAR + "<row><x:c><v>1</v></x:c></row>"),
    "a claim of texts": lambda: make.xlsx(NEAR, claims='uniqueCount="4000000000"'),
    "a long text in many cells": lambda: make.xlsx(NEAR * 4000, f"<si>{'<r><t>aaaa</t></r>' * 2000}</si>"),
    "entities": lambda: make.xlsx(NEAR, before=make.entities()),
    "one sheet many times": lambda: make.xlsx(NEAR, before="<sheet />" * 16),
    "a large part": lambda: make.xlsx(NEAR, before=" " * 4 * MB),
    "a size that lies": lambda: make.stating_size(make.zipped({make.SHEET: b" " * MB}), 9),
}


@pytest.mark.parametrize("case", DOUBTFUL)
def test_a_workbook_that_cannot_be_bounded_is_not_taken_for_an_everyday_one(case):
    assert ordinary_parts(make.xlsx(NEAR))
    assert ordinary_parts(DOUBTFUL[case]()) is None


def test_the_manual_states_every_limit():
    manual = (ROOT / "docs/files.md").read_text()
    rows = {name: line for line in manual.splitlines() for name in re.findall(r"`([A-Z_]+)`", line)}
    for name, value in vars(limits).items():
        if re.fullmatch(r"(MOST|LARGEST|LONGEST|DEEPEST)\w*", name):
            assert f"| {value:,} " in rows[name] or f"| {value / MB:,g} MB" in rows[name], name
