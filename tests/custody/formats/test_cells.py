from datetime import date, datetime
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from custody.core.messages import Refusal
from custody.formats.cells import as_date, as_fund_code, as_identifier, as_number, as_percent, as_security_code, clean


@pytest.mark.parametrize(
    ("raw", "cell"),
    [
        (0.1 + 0.2, Decimal("0.3")),
        (1234567890123.45, Decimal("1234567890123.45")),
        (" 国债\u200b\t", "国债"),
        ('="000123"', "000123"),
        ("'000123", "000123"),
        ("--", None),
        (datetime.fromisoformat("2024-06-05T00:00"), date(2024, 6, 5)),
        (datetime.fromisoformat("2024-06-05T15:00"), "2024-06-05 15:00:00"),
    ],
)
def test_a_cell_loses_its_padding_and_noise(raw, cell):
    assert clean(raw) == cell


@pytest.mark.parametrize(
    "text", ["-1,234.50", "(1,234.50)", "（１２３４．５）", "1234.5-", "−1 234.5", "-¥1234.5", "-1234.5元", "-1.2345E3"]
)
def test_a_number_is_read_in_its_usual_spellings(text):
    assert as_number(text) == Decimal("-1234.5")


@given(st.decimals(-(10**12), 10**12, places=2))
def test_an_amount_survives_a_float_and_grouped_digits(amount):
    assert as_number(clean(float(amount))) == as_number(f"{amount:,f}") == amount


@pytest.mark.parametrize(
    ("raw", "cause"),
    [
        *((raw, "not a number") for raw in (float("nan"), float("inf"), "1元5", "1%2", "3万", ".", "#REF!")),
        ("1,5", "decimal comma"),
        ("0,125", "decimal comma"),
        ("1e15", "too large"),
    ],
)
def test_a_doubtful_number_is_refused(raw, cause):
    with pytest.raises(Refusal, match=cause):
        as_number(clean(raw))


def test_a_rate_that_may_be_a_fraction_needs_its_percent_sign():
    assert as_percent("0.03%") == Decimal("0.03")
    with pytest.raises(Refusal, match="fraction or a percentage"):
        as_percent("0.03")


@pytest.mark.parametrize(
    "text",
    ["20240625", "2024/6/25 9:30", "2024年06月25日", "45468", "45468.5", "25/06/2024", "6/25/2024", "25-Jun-2024"],
)
def test_a_date_is_read_in_its_usual_spellings(text):
    assert as_date(text) == date(2024, 6, 25)


@pytest.mark.parametrize(
    ("text", "cause"), [("05/06/2024", "told apart"), ("2023-02-29", "not a date"), ("1900-01-01", "not a date")]
)
def test_a_doubtful_date_is_refused(text, cause):
    with pytest.raises(Refusal, match=cause):
        as_date(text)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("sh601111", "601111.SH"),
        ("601111.SS", "601111.SH"),
        ("42.sz", "000042.SZ"),
        ("888 HK", "00888.HK"),
        ("2400123.IB", "2400123.IB"),
        ("601111", "601111"),
    ],
)
def test_a_security_code_gets_one_spelling(text, code):
    assert as_security_code(text) == code


@pytest.mark.parametrize("cell", [Decimal(1234), "1234.0", "001234.OF", "1,234"])
def test_a_fund_code_gets_its_zeros_back(cell):
    assert as_fund_code(cell) == "001234"


@pytest.mark.parametrize("raw", [6.2220212345678e17, "6.22202E+17"])
def test_an_identifier_that_excel_rounded_is_refused(raw):
    with pytest.raises(Refusal, match="rounded by Excel"):
        as_identifier(clean(raw))
