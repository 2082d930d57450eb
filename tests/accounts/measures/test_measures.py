"""Valuation measures, from a request to the books, and the files that bring the rarer events."""

from decimal import Decimal as D

import pytest
from django.db import IntegrityError, connection, transaction

from accounts.books import selectors as books
from accounts.books.engine.chart import BANK, Key
from accounts.books.models import Measure
from accounts.payments import expected
from accounts.valuation import signoff
from custody.core.messages import Refusal
from custody.runtime import verification
from funds.registry.models import OpenPeriod
from reporting.periodic.papers import findings
from reporting.periodic.rules.periods import Span
from tests.steps import ask, created, done, read, refusal, take
from tests.world import FLOWS, PRICES, SECURITIES, TRADES, House, day, run_jobs, signed_in

STOCK, BOND = "608801.SH", "288001.IB"
PAPER = ("同意函.txt", "管理人同意".encode())
DEPOSIT = """
    合同编号,业务类型,交易对手,起息日,到期日,本金,年利率(%),计息基准
    D1,定期存款,丙银行,2024-03-11,2024-06-11,900000,2.00,360
"""


def request(house, kind, user=None, **stated):
    return take(user or house.maker, "funds", house.code, f"measure_{kind}", reason="依据公告", **stated)


def record(house, kind, user=None, **stated):
    pk = created(request(house, kind, user, **stated))
    run_jobs()
    return pk


def step(house, pk, name, user=None, **data):
    response = take(user or house.maker, "measures", pk, name, **data)
    run_jobs()
    return response


def test_a_reinvestment_on_a_closed_day_needs_its_dividend(running):
    running.load("证券代码,证券名称,证券类别\n008801.OF,样例债基,债券型基金")
    stated = {"first": "2024-03-07", "subject": "008801.OF", "amount": "10", "units": "10"}
    assert "No dividend of 008801.OF is owed on 2024-03-07" in refusal(request(running, "reinvestment", **stated))
    running.load("证券代码,除权日,到账日,每股派现\n008801.OF,2024-03-07,2024-03-07,0.01")
    assert created(request(running, "reinvestment", **stated))


def price_on(house, on):
    return house.state(on).marks[STOCK].price


def page(house, name, *arguments, user=None):
    return signed_in(user or house.maker).get(house.mandate.url(name, *arguments)).text


def test_a_price_that_the_manager_proposes_counts_once_the_custodian_accepts_it(running):
    before = running.state("2024-03-08")
    pk = record(running, "agreed_price", running.sender, first="2024-03-07", subject="608801", price="9")
    duty = running.mandate.duties.get(kind="measure_answer")
    assert (price_on(running, "2024-03-08"), duty.done_on) == (D("10.5"), None)
    done(step(running, pk, "accept"))
    assert [price_on(running, f"2024-03-0{n}") for n in (6, 7, 8)] == [D("10.1"), 9, 9]
    assert "Agreed price" in page(running, "review", "2024-03-08")
    done(step(running, pk, "end", day="2024-03-07", reason="复牌"))
    assert [price_on(running, f"2024-03-0{n}") for n in (7, 8)] == [9, D("10.5")]
    done(step(running, pk, "cancel", reason="有误"))
    assert (running.state("2024-03-08"), read(running.sender, "measures", pk)["status"]) == (before, "cancelled")
    assert not any(verification.verify().values())


def test_a_security_is_typed_as_it_may_be_written_in_a_file(running):
    for typed in ("sh608801", "608801.SS", "６０８８０１．ＳＨ"):
        pk = created(request(running, "agreed_price", running.sender, first="2024-03-11", subject=typed, price="9"))
        assert read(running.sender, "measures", pk)["stated"]["subject"] == STOCK


def test_a_proposal_that_is_turned_down_changes_nothing(running):
    pk = record(running, "swing", running.sender, first="2024-03-08", factor="-1")
    done(step(running, pk, "decline", reason="无大额赎回"))
    assert "cannot be done" in refusal(step(running, pk, "accept"))
    assert not books.days(running.book).filter(reversal__isnull=False).exists()


def test_one_person_records_nothing(running):
    stated = {"first": "2024-03-11", "subject": "1002", "rate": "0.35", "basis": 360, "reason": "挂牌利率"}
    assert ask(running.maker, "funds", running.code, "measure_account_rate", **stated).status_code == 202
    assert not Measure.objects.exists()


@pytest.mark.parametrize(
    ("kind", "stated", "cause"),
    [
        ("agreed_price", {"subject": STOCK, "price": "9"}, "needs both sides"),
        ("agreed_price", {"subject": "600000.SH", "price": "9", "file": PAPER}, "600000.SH is unknown"),
        ("agreed_price", {"subject": STOCK, "price": "9", "is_full": True, "file": PAPER}, "not a bond"),
        ("expense", {"last": "2024-03-01", "subject": "审计费", "amount": "9"}, "is before"),
        ("interest_paid", {"first": "2024-02-01", "subject": "1002", "amount": "9"}, "nothing before 2024-03-01"),
        ("put", {"subject": BOND, "quantity": "30001", "price": "100"}, "would be negative"),
        ("conversion", {"subject": BOND, "quantity": "1", "stock": BOND, "shares": "1"}, "not a stock"),
        ("reinvestment", {"subject": STOCK, "amount": "1", "units": "1"}, "not a fund"),
        ("swing", {"first": "2024-03-09", "factor": "1", "file": PAPER}, "not a trading day"),
        ("extra_decimals", {"decimals": 3, "file": PAPER}, "already give 3 decimals"),
        ("side_pocket", {"securities": STOCK, "file": PAPER}, "From 50%, valuation is suspended"),
        ("deposit_rate", {"rate": "1.5"}, "cannot be done"),
    ],
)
def test_what_the_books_could_not_bear_is_refused(running, kind, stated, cause):
    assert cause in refusal(request(running, kind, **{"first": "2024-03-11"} | stated))
    assert not Measure.objects.exists()


def test_a_suspended_day_waits_for_no_price_and_no_table(running):
    pk = record(running, "suspension", first="2024-03-11", file=PAPER)
    running.close("2024-03-11")
    assert running.review("2024-03-11").verdict == "suspended"
    assert "2024-03-11" not in str(findings.unreviewed_days(running.mandate, Span.parse("2024-03"))[1][0])
    assert running.send_table("2024-03-11").verdict == "agreed"
    duty = running.mandate.duties.get(kind="measure_disclosure")
    assert (duty.party, duty.due) == ("manager", day("2024-03-13"))
    done(step(running, pk, "disclose", running.sender, day="2024-03-12"))
    assert running.mandate.duties.get(pk=duty.pk).done_on == day("2024-03-12")


def test_extra_decimals_are_compared_and_published_on_their_day_alone(running):
    record(running, "extra_decimals", first="2024-03-07", decimals=8, file=PAPER)
    published = {str(nav.day.date): str(nav.published) for nav in books.navs(running.book).filter(share_class="A")}
    assert [len(published[on]) for on in ("2024-03-07", "2024-03-08")] == [10, 5]
    assert [running.send_table("2024-03-07", slip).verdict for slip in ("", "fee")] == ["agreed", "error"]


def test_a_side_pocket_has_its_own_books_until_it_is_paid_out(running):
    pk = record(running, "side_pocket", first="2024-03-08", securities=BOND, file=PAPER)
    main, (name, pocket) = running.state("2024-03-08"), *books.open_pockets(running.book, day("2024-03-08")).items()
    assert (list(main.holdings), pocket.holdings, pocket.net_assets) == ([STOCK], {BOND: 30_000}, 3_027_900)
    assert main.classes["A"].unit_nav == D("0.723")
    running.approve(signoff.request(running.maker, running.send_table("2024-03-08").comparison, "confirmed"))
    assert "样例国债" in page(running, "measure", pk)
    assert "样例国债" not in page(running, "measure", pk, user=running.sender)
    header = TRADES.splitlines()[1].strip()
    with pytest.raises(Refusal, match="only sells"):
        running.load(f"{header}\nT3,2024-03-11,2024-03-11,{BOND},买入,1,50,0,0")
    running.load(f"{header}\nT4,2024-03-11,2024-03-11,{BOND},卖出,30000,50,0,0")
    running.close("2024-03-11")
    payout = {"first": "2024-03-12", "subject": name, "file": PAPER}
    assert "only 1500000.00" in refusal(request(running, "pocket_payout", amount="1500000.01", **payout)).replace(
        ",", ""
    )
    record(running, "pocket_payout", amount="1500000", **payout)
    running.close("2024-03-13")
    assert not books.open_pockets(running.book, day("2024-03-12"))
    assert running.state("2024-03-13").balances[Key("2241", "pocket", name)] == -1_500_000
    assert "Cancel M" in refusal(step(running, pk, "cancel", reason="有误"))
    assert not any(verification.verify().values())


def test_money_that_a_measure_brings_is_expected_on_the_statement(running):
    running.load(DEPOSIT)
    record(running, "withdrawal", first="2024-03-13", subject="D1", principal="400000", interest="8")
    assert "Only 500" in refusal(
        request(running, "withdrawal", first="2024-03-14", subject="D1", principal="500001", interest="0")
    )
    record(running, "withdrawal", first="2024-03-14", subject="D1", principal="500000", interest="15")
    record(running, "interest_paid", first="2024-03-15", subject="1002", amount="77")
    running.close("2024-03-15")
    moves = expected.movements(running.mandate, day("2024-03-11"), day("2024-06-30"))
    assert [each.amount for each in moves] == [-900_000, 400_008, 500_015, 77]
    assert running.state("2024-03-15").balances[BANK] == running.state("2024-03-08").balances[BANK] + 100


def test_tax_rates_are_set_from_a_date_and_the_fund_then_stops_saying_that_it_has_none(running):
    assert "no tax profile" in page(running, "fund")
    rates = dict.fromkeys(("withheld_interest", "withheld_dividends", "withheld_hk_dividends"), "0")
    record(running, "tax", first="2024-03-08", vat="3", surcharge="12", vat_on_interest=["treasury"], **rates)
    assert running.state("2024-03-08").balances[Key("2221", "vat")] == D("-8.74")  # in the day's 300 of interest
    assert Key("2221", "vat") not in running.state("2024-03-07").balances
    assert "no tax profile" not in page(running, "fund")


def test_the_floating_fee_of_the_bundled_terms_is_charged_as_the_closed_period_ends(db):
    house = House(agreed="fangzheng-huli")
    OpenPeriod.objects.create(fund=house.fund, first=day("2024-03-11"), last=day("2024-03-15"))
    for content in (SECURITIES, PRICES.replace("10.50", "12.00"), FLOWS.replace("F2,C", "F2,A"), TRADES):
        house.load(content)
    house.close("2024-03-11")
    assert "one-year deposit rate" in page(house, "dayend")
    record(house, "deposit_rate", first="2015-10-24", rate="1.5")
    house.close("2024-03-11")
    (line,) = books.lines(house.book).filter(account="2206")
    # A return of 10.09% beats 2.10% by more than three points: 0.80% of about 11,009,000.
    assert (line.entry.date, round(-line.amount, -1)) == (day("2024-03-10"), 88_070)


def test_a_stale_price_is_flagged(running):
    assert "Stale price: 3 days old" in page(running, "review", "2024-03-07")
    assert "Stale price" not in page(running, "review", "2024-03-08")


def test_hong_kong_trades_commission_and_events_come_from_files(running):
    running.load("证券代码,证券名称,证券类别\n00700.HK,样例控股,股票")
    running.load("日期,证券代码,价格,币种,汇率\n2024-03-11,00700.HK,100,港币,0.90")
    running.load("日期,港币汇率\n2024-03-12,0.92")
    running.load(
        "成交编号,成交日期,交收日期,证券代码,买卖方向,成交数量,成交价格,币种,汇率,应付佣金,券商\n"
        "H1,2024-03-11,2024-03-13,00700.HK,买入,1000,100,港币,0.90,100,样例证券"
    )
    running.load(f"证券代码,除权日,每百元还本,违约\n{BOND},2024-03-11,30,\n{BOND},2024-03-12,,是")
    running.close("2024-03-12")
    state = running.state("2024-03-12")
    assert (state.marks["00700.HK"].price, state.balances[Key("2209", "", "样例证券")]) == (92, -90)
    assert (state.balances[Key("1103", "cost", BOND)], state.marks[BOND].accrued) == (2_100_000, 0)


def test_a_measure_cannot_be_edited_and_verify_names_one_that_was(running):
    pk = record(running, "interest_paid", first="2024-03-11", subject="1002", amount="77")
    with pytest.raises(IntegrityError), transaction.atomic():
        Measure.objects.update(reason="")
    with connection.cursor() as cursor:
        cursor.execute("SET CONSTRAINTS ALL IMMEDIATE; ALTER TABLE books_measure DISABLE TRIGGER keep_rows")
    Measure.objects.update(reason="")
    assert list(map(str, verification.verify()["measures"])) == [f"Measure M{pk} is not the one in the audit trail."]
