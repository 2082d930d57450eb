import json
from decimal import Decimal

import pytest

from custody.core.messages import Refusal
from custody.formats.detect import read_file
from tests.custody.formats.registrar import confirmation, typed_file


def rows(file_type, records, names):
    table = read_file(typed_file(file_type, records))
    assert table.problems == []
    return [" ".join(str(record.values[name]) for name in names.split()) for record in table.records]


def test_the_reference_confirmations_that_succeeded_become_flows(shared):
    folder = shared / "formats/registrar"
    for name, expected in json.loads((folder / "expected.json").read_text()).items():
        found = {r.values["reference"]: r.values["units"] for r in read_file((folder / name).read_bytes()).records}
        assert found == {r["TASerialNO"]: Decimal(r["ConfirmedVol"]) for r in expected if r["ReturnCode"] == "0000"}


def test_only_what_succeeded_and_moved_units_counts():
    records = [
        confirmation("1", "122", "100", "100"),
        confirmation("2", "122", "100", "100", ReturnCode="0010"),
        confirmation("3", "129", "0", "0"),
        confirmation("4", "145", "5", "0"),
    ]
    assert rows("04", records, "reference type units") == ["1 subscription 100.00", "4 adjustment -5.00"]


@pytest.mark.parametrize(("business", "amount"), [("122", "1010"), ("122", "1000"), ("124", "990"), ("124", "1000")])
def test_the_amount_is_the_units_value_whether_or_not_the_file_includes_the_fee(business, amount):
    assert rows("04", [confirmation("1", business, "1000", amount, Charge="10")], "amount") == ["1000.00"]


def test_a_switch_gives_both_legs():
    target = {"CodeOfTargetFund": "970002", "CfmVolOfTargetFund": "500", "TargetNAV": "2"}
    found = rows("04", [confirmation("1", "136", "1000", "1000", **target)], "code type units amount")
    assert found == ["970001 switch_out 1000.00 1000.00", "970002 switch_in 500.00 1000.00"]


def test_dividends_and_navs_are_read_with_their_sign_and_decimals():
    dividend = {"FundCode": "970001", "DividendAmount": "-12.34", "XRDate": "20240307"}
    assert rows("06", [dividend], "date amount") == ["2024-03-07 -12.34"]
    navs = [{"FundCode": "970001", "NAV": nav, "NetValueType": kind} for nav, kind in (("1.025", "0"), ("1.1", "1"))]
    assert rows("07", navs, "date unit_nav") == ["2024-03-08 1.025"]


def test_a_cut_file_is_refused_whole():
    with pytest.raises(Refusal, match="OFDCFEND is missing"):
        read_file(typed_file("04", [confirmation("1", "122", "1", "1")]).removesuffix(b"OFDCFEND\r\n"))
