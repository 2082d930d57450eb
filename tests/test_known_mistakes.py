"""What has gone wrong in other tools, each from the file's bytes to the figure."""

import io
from decimal import Decimal as D

import pytest

from custody.core import words
from custody.formats import ofd
from custody.formats.detect import read_file
from funds.market.models import Price
from reporting.demo import dbase
from tests.accounts.books.ledgers import MONEY, Fund
from tests.custody.formats.registrar import typed_file
from tests.custody.formats.samples import as_csv, as_xlsx, grid
from tests.world import FLOWS, PRICES, SECURITIES, TRADES, House

BUYING = "成交编号|成交日期|交收日期|证券代码|买卖方向|成交数量|成交价格"


def values(content):
    table = read_file(content)
    assert table.problems == []
    return [record.values for record in table.records]


def bought(*purchases):
    """The units and the cost in the books, from a workbook whose cells are floats."""
    rows = (f"T{n}|2024-03-01|2024-03-01|{MONEY.code}|买入|{each}" for n, each in enumerate(purchases))
    fund = Fund()
    for trade in values(as_xlsx(grid("\n".join([BUYING, *rows])))):
        fund.buy("03-01", MONEY, trade["quantity"], trade["price"])
    state = fund.close("03-01").state
    return str(state.quantities[MONEY.key("cost")]), str(state.balances[MONEY.key("cost")])


def test_units_in_a_float_cell_lose_nothing():
    assert bought("266.65|1.9400") == ("266.65", "517.30")


def test_two_purchases_on_one_day_are_each_rounded():
    assert bought("100.25|1.9400", "100.25|1.9400") == ("200.50", "388.98")  # 194.485 twice; together, 388.97


def test_rows_out_of_date_order_give_the_same_books(db):
    trades = (
        TRADES
        + "    T3,2024-03-05,2024-03-06,608801.SH,卖出,200000,10.20,0,20.00\n"
        + "    T4,2024-03-06,2024-03-07,608801.SH,买入,100000,10.10,0,10.00\n"
        + "    T5,2024-03-07,2024-03-08,608801.SH,卖出,150000,10.40,0,15.00\n"
    )
    books = []
    for house, step in ((House(), 1), (House("970002", custodian="丙银行"), -1)):
        for text in (SECURITIES, PRICES, FLOWS, trades):
            header, *rows = text.split()
            house.load("\n".join([header, *rows[::step], ""]))
        house.close("2024-03-08")
        books.append([house.state(f"2024-03-0{day}").balances for day in range(4, 9)])
    assert books[0] == books[1]
    assert len(books[0][-1]) > len(books[0][0])


@pytest.mark.parametrize("columns", ["万份收益|0.4512", "单位净值,每万份收益|,0.4512", "万份收益(元),价格|0.4512,"])
def test_a_money_funds_income_in_a_price_file_is_not_its_nav(house, columns):
    headings, figures = columns.split("|")
    house.load(f"证券代码,证券名称,证券类别\n{MONEY.code},样例货币,货币市场基金\n")
    house.load(f"日期,证券代码,{headings}\n2024-03-01,{MONEY.code},{figures}\n")
    quote = Price.objects.get()
    assert (quote.price, quote.income_per_10k) == (None, D("0.4512"))
    fund = Fund()
    fund.trade("03-01", "buy", MONEY, 10_000, 1)
    fund.quote("03-01", MONEY, quote.price, quote.income_per_10k)
    assert (fund.close("03-01")["1105"], fund["1203"]) == (10_000, D("0.45"))


def test_a_heading_in_ten_thousands_is_scaled():
    text = "确认编号|申请日期|交收日期|业务类型|确认份额（万份）|确认金额(万元)\nR1|20240304|20240306|申购|1.234567|2.5"
    (flow,) = values(as_csv(grid(text)))
    assert (flow["units"], flow["amount"]) == (D("12345.67"), 25_000)


@pytest.mark.parametrize(
    ("amount", "spelling"),
    [
        ("103453.00", "人民币壹拾万零叁仟肆佰伍拾叁元整"),
        ("181.70", "人民币壹佰捌拾壹元柒角"),
        ("22.42", "人民币贰拾贰元肆角贰分"),
        ("12000.01", "人民币壹万贰仟元零壹分"),
    ],
)
def test_an_amount_in_words_is_valid_and_reads_back_as_no_other(amount, spelling):
    assert words.spell(D(amount)) == spelling
    near = [D(amount) + D(step) for step in ("-0.01", "0", "0.01", "0.09", "1", "10", "1000", "10000")]
    assert [each for each in near if words.fault(each, spelling) is None] == [D(amount)]


def test_nuls_and_gbk_text_in_a_dbf_file_shift_no_field():
    row = {"BY": "限售流通股", "ZQZH": "D890000001", "ZQDM": "608801", "YE1": "\0\0" + "500\0", "JZRQ": "20240304"}
    (held,) = values(dbase.table([row]))
    assert (held["security"], held["quantity"], str(held["date"])) == ("608801.SH", 500, "2024-03-04")


def test_a_negative_number_from_a_registrar_keeps_its_sign():
    (dividend,) = values(typed_file("06", [{"FundCode": "970001", "DividendAmount": "-12.50"}]))
    assert dividend["amount"] == D("-12.50")
    incomes = [{"NewIncome": amount, "NewIncomeFlag": flag} for amount, flag in (("1.25", "1"), ("-1.25", "1"))]
    file = ofd.read_header(io.BytesIO(typed_file("05", incomes)))
    assert [file.values(*record)["NewIncome"] for record in file.records()] == [D("-1.25")] * 2
