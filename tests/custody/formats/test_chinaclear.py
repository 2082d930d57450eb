import csv
from decimal import Decimal

import dbfread
import pytest

from custody.core.messages import Refusal
from custody.formats.detect import read_file
from reporting.demo import dbase

BOUGHT = {"CJBH": "7", "ZQZH": "D890000001", "ZQDM1": "608801", "MMBZ": "B", "JYRQ": "20240304", "JSRQ": "20240305"}
BOUGHT |= {"CJSL": "500", "JG1": "10.00", "QSJE": "-5000.00", "SJSF": "-5000.50"}
SOLD = {"MXZXBH": "8", "MXZQZH": "0899000001", "MXZQDM": "000801", "MXCJRQ": "20240304", "MXJSRQ": "20240305"}
SOLD |= {"MXCJSL": "-300.00", "MXCJJG": "8.0000", "MXQSBJ": "2400.00", "MXSFJE": "2398.60"}
HELD = {"ZQZH": "D890000001", "ZQDM": "608801", "YE1": "500", "JZRQ": "20240304"}
FILES = {
    "jsmx01": (
        BOUGHT,
        "608801.SH buy 500.00 0.50 -5000.00 2024-03-05",
        "security side quantity charges principal settlement_date",
    ),
    "sjsmx": (SOLD, "000801.SZ sell 300.00 1.40 2400.00", "security side quantity charges principal"),
    "zqye": (HELD, "608801.SH 500 2024-03-04", "security quantity date"),
    "sjsdz": ({"DZZQZH": "0899000001", "DZZQDM": "000801", "DZZYGS": "300.00"}, "000801.SZ 300", "security quantity"),
    "zjye": ({"ZJZH": "0400", "ZJYE": "-12.50", "RQ": "20240304"}, "0400 -12.50", "account balance"),
    "sjsye": ({"YEZJZH": "B001", "YEDQYE": "7.00", "YEZDBF": "5.00"}, "7.00 5.00", "balance minimum"),
    "zjhz": ({"ZJZH": "0400", "SJSF": "-5000.50", "JSRQ": "20240305"}, "-5000.50 2024-03-05", "amount date"),
    "sjszj": ({"ZJZJZH": "B001", "ZJFSJE": "2398.60", "ZJBZSM": "担保交收"}, "2398.60 担保交收", "amount memo"),
}


def figures(content, names):
    table = read_file(content)
    assert table.problems == []
    return [" ".join(str(record.values[name]) for name in names.split()) for record in table.records]


@pytest.mark.parametrize("name", FILES)
def test_each_file_is_told_by_its_fields(name):
    row, expected, names = FILES[name]
    assert figures(dbase.table([row]), names) == [expected]


@pytest.mark.parametrize("name", FILES)
def test_each_file_reads_with_all_the_fields_of_the_dictionary(name, shared):
    with (shared / "formats/chinaclear-fields.csv").open(encoding="utf-8-sig") as file:
        widths = {f["name"]: int(f["length"].split(",")[0]) for f in csv.DictReader(file) if f["file"] == name}
    row, expected, names = FILES[name]
    assert row.keys() <= widths.keys()
    assert figures(dbase.table([row], widths), names) == [expected]


def test_another_reader_takes_the_invented_files_for_dbf(tmp_path):
    (path := tmp_path / "jsmx.dbf").write_bytes(dbase.table([BOUGHT]))
    assert list(dbfread.DBF(path, encoding="gbk")) == [BOUGHT]


def test_nuls_chinese_text_and_deleted_records_shift_nothing():
    rows = [{"BY": "限售流通股"} | HELD | {"YE1": size} for size in ("\0\0" + "500\0", "600", "700")]
    content = dbase.table(rows)
    second = content.index(b"\r ") + 1 + 126
    table = read_file(content[:second] + b"*" + content[second + 1 :])
    assert [(record.row, record.values["quantity"]) for record in table.records] == [(2, 500), (4, 700)]


def test_a_bond_counted_in_yuan_of_face_gives_its_units_and_interest():
    bond = BOUGHT | {"ZQDM1": "019801", "CJSL": "100000", "JG1": "99.50", "QSJE": "-100730.00", "SJSF": "-100730.10"}
    (record,) = read_file(dbase.table([bond])).records
    assert (record.values["quantity"], record.values["accrued_interest"]) == (1000, Decimal(1230))


@pytest.mark.parametrize("change", [{"JGDM": "9999"}, {"MMBZ": ""}, {"JG1": "1.85", "QSJE": "-50000.00"}])
def test_a_failed_trade_a_transfer_and_a_repo_are_no_purchase(change):
    assert figures(dbase.table([BOUGHT | change]), "side") == ["None"]


@pytest.mark.parametrize("keep", [60, -130, -5])
def test_a_cut_file_is_refused_whole(keep):
    with pytest.raises(Refusal, match=r"cut short|promises 2 records"):
        read_file(dbase.table([HELD, HELD])[:keep])


def test_a_wrong_field_is_named_with_its_row():
    (problem,) = read_file(dbase.table([HELD, HELD | {"YE1": "5O0"}])).problems
    assert (problem.row, problem.column) == (3, "YE1")


def test_another_dbf_file_is_refused_with_those_that_can_be_read():
    with pytest.raises(Refusal, match="jsmx, sjsmx"):
        read_file(dbase.table([{"HQZQDM": "000001"}]))
