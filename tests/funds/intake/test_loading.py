"""Loading a fund's rows, and correcting them."""

from decimal import Decimal as D

import pytest
from django.core.exceptions import PermissionDenied

from accounts.books import selectors as books
from accounts.books import verification
from accounts.books.models import Flow, Nav, Trade
from custody.access.roles import Role
from custody.audit.models import Event
from custody.core.messages import Refusal
from funds.archive import services as archive
from funds.intake import corrections
from funds.intake import services as intake
from tests.world import FLOWS, PRICES, SECURITIES, TRADES, House, as_bytes, day, run_jobs

TRADE = "成交编号,成交日期,交收日期,证券代码,买卖方向,成交数量,成交价格,应计利息,基金代码\n"
FLOW = "确认编号,份额类别,申请日期,确认日期,交收日期,业务类型,确认份额,确认金额\n"
PLACEMENT = "合同编号,业务类型,交易对手,起息日,到期日,本金,年利率(%),计息基准\n"
ACTION = "证券代码,除权日,到账日,每股派现,每股送转\n"


def trade(reference="T3", on="2024-03-11", code="608801.SH", side="买入", quantity=100, interest="", fund=""):
    return f"{reference},{on},{on},{code},{side},{quantity},10,{interest},{fund}\n"


def refused(house, content, **options):
    with pytest.raises(Refusal) as refusal:
        house.load(content, **options)
    return refusal.value.problems


def references():
    return sorted(Trade.objects.current().values_list("reference", flat=True))


def correct(house, content):
    return corrections.request_load(house.maker, house.receive(content, house.maker), "late")


def cancel(house, reference):
    return corrections.request_cancellation(
        house.maker, "trades", Trade.objects.current().get(reference=reference), "void"
    )


def test_a_file_with_bad_rows_loads_nothing_and_names_each_by_row_and_column(running):
    content = TRADE + trade() + trade("T4", code="609999.SH") + trade("T5", quantity="x") + trade("T6", fund="970009")
    problems = refused(running, content, name="today.csv")
    assert [(p.file, p.row, p.column) for p in problems] == [
        ("today.csv", 3, "证券代码"),
        ("today.csv", 4, "成交数量"),
        ("today.csv", 5, "基金代码"),
    ]
    assert "609999.SH is unknown" in str(problems[0])
    assert "970009 is unknown" in str(problems[2])
    assert references() == ["T1", "T2"]
    assert Event.objects.filter(name="file.refused").count() == 1


@pytest.mark.parametrize(
    ("content", "column", "cause"),
    [
        (TRADE + trade(side="卖出", quantity=500_001), "成交数量", "more than the 500000 held"),
        (TRADE + trade(on="2024-03-08"), "成交日期", "2024-03-08 is a closed day"),
        (TRADE + trade(on="2024-02-29"), "成交日期", "before the fund's effective date"),
        (TRADE + trade(on="2029-01-01", code="288001.IB"), "成交日期", "matured on"),
        (TRADE + trade(interest=5), "应计利息", "not a bond"),
        (TRADE + trade() + trade(), "成交编号", "also in row 2"),
        (FLOW + "F3,E,2024-03-08,2024-03-11,2024-03-12,申购,1,1", "份额类别", "“E” is unknown"),
        (FLOW + "F3,C,2024-03-08,2024-03-11,2024-03-12,赎回,2000001,1", "确认份额", "more than the 2000000.00"),
        (FLOW + "F3,A,2024-03-07,2024-03-08,2024-03-12,申购,1,1", "确认日期", "closed day"),
        (PLACEMENT + "P1,逆回购,丙银行,2024-03-08,2024-03-15,1000,2,365", "起息日", "closed day"),
    ],
    ids=lambda value: value if value.isascii() else "",
)
def test_a_row_that_the_books_cannot_take_is_refused_with_its_cause(running, content, column, cause):
    (problem,) = refused(running, content)
    assert problem.column == column
    assert cause in str(problem)


def test_a_sale_counts_bonus_shares_and_the_sales_already_loaded_for_later_days(running):
    running.load(ACTION + "608801.SH,2024-03-12,2024-03-12,,0.1")
    running.load(TRADE + trade(on="2024-03-12", side="卖出", quantity=550_000))
    (problem,) = refused(running, TRADE + trade("T4", side="卖出", quantity=10))
    assert "T3 sells 550000 of 608801.SH, more than the 549989 held" in str(problem)


def test_a_refused_file_is_archived_all_the_same(house):
    file = house.receive(b"\x00\x01 no table", name="a\r\nb.csv")
    with pytest.raises(Refusal):
        intake.load(house.maker, file)
    assert (archive.read(file.stored), file.name, file.loaded_at) == (b"\x00\x01 no table", "a??b.csv", None)


def test_loading_twice_changes_nothing(running):
    events = Event.objects.count()
    running.load_first_week()
    assert Event.objects.count() == events
    for content, rows in ((SECURITIES, 2), (PRICES, 7), (FLOWS, 2), (TRADES, 2)):
        plan = running.load(content, running.maker)
        assert (plan.new, plan.corrected, plan.unchanged) == (0, 0, rows)
    assert (Trade.objects.count(), Flow.objects.count()) == (2, 2)


def test_a_crash_while_loading_leaves_no_row_and_the_file_can_be_loaded_again(running, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(intake, "_file_as_document", lambda *arguments: 1 / 0)
        running.load(TRADE + trade())
    assert references() == ["T1", "T2"]
    assert running.load(TRADE + trade()).new == 1


def test_other_content_under_a_loaded_identifier_waits_for_a_second_person(running):
    running.load(TRADE + trade())
    (problem,) = refused(running, TRADE + trade(quantity=200))
    assert "T3 was loaded with 100, and here has 200" in str(problem)
    approval = correct(running, TRADE + trade(quantity=200))
    with pytest.raises(Refusal, match="second person"):
        running.approve(approval, running.maker)
    assert Trade.objects.get(reference="T3").quantity == 100
    running.approve(approval)
    kept = Trade.objects.filter(reference="T3").order_by("pk").values_list("quantity", "superseded")
    assert list(kept) == [(100, True), (200, False)]
    assert books.closed_through(running.book) == day("2024-03-08")


def test_an_approval_lapses_when_it_would_reopen_more_than_was_shown(running):
    running.load(TRADE + trade())
    approval = correct(running, TRADE + trade(quantity=200))
    running.close("2024-03-11")
    with pytest.raises(Refusal, match="Things have changed"):
        running.approve(approval)


def test_a_cancelled_row_does_not_come_back_with_its_file_unless_two_agree(running):
    running.load(TRADE + trade())
    running.approve(cancel(running, "T3"))
    (problem,) = refused(running, TRADE + trade(), actor=running.maker)
    assert "T3 was cancelled" in str(problem)
    running.approve(correct(running, TRADE + trade()))
    assert references() == ["T1", "T2", "T3"]


def test_a_purchase_that_a_sale_rests_on_cannot_be_cancelled(running):
    running.load(TRADE + trade(side="卖出"))
    with pytest.raises(Refusal, match="more than the 0 held"):
        cancel(running, "T1")


def the_books(house):
    navs = books.navs(house.book).values_list("day__date", "share_class", "net_assets", "units", "unit_nav")
    lines = books.lines(house.book).values_list(
        "entry__date", "entry__kind", "account", "subject", "amount", "quantity"
    )
    return list(navs), sorted(lines), house.state("2024-03-08").balances


def undisturbed(*files):
    house = House("970002", "丙银行")
    for content in files:
        house.load(content)
    house.close("2024-03-08")
    return house


LATE = {
    "trade": ("2024-03-06", TRADE + trade(on="2024-03-06", side="卖出", quantity=1000)),
    "redemption": ("2024-03-07", FLOW + "F3,C,2024-03-05,2024-03-07,2024-03-08,赎回,1000,1010"),
    "weekend deposit": ("2024-03-04", PLACEMENT + "P1,定期存款,丙银行,2024-03-02,2024-03-07,100000,2,360"),
    "dividend": ("2024-03-05", ACTION + "608801.SH,2024-03-05,2024-03-07,0.1,0.2"),
    "price": ("2024-03-06", "日期,证券代码,价格\n2024-03-06,288001.IB,100.10"),
}
CORRECTED = {
    "price": ("2024-03-05", PRICES, "10.20", "10.25"),
    "trade moved later": ("2024-03-04", TRADES, "2024-03-04,2024-03-05", "2024-03-06,2024-03-07"),
    "initial subscription": ("2024-03-01", FLOWS, "2000000,2000000", "2500000,2500000"),
    "coupon": ("2024-03-04", SECURITIES, "3.66", "3.77"),
}


def assert_replays(house, approval, first, *files):
    before, navs = the_books(house), set(Nav.objects.values_list("pk", "net_assets"))
    house.approve(approval)
    run_jobs()
    assert house.book.days.exclude(reversal=None).earliest("date").date == day(first)
    assert before != the_books(house) == the_books(undisturbed(*files))
    assert navs < set(Nav.objects.values_list("pk", "net_assets"))
    assert list(verification.verify()) == []


@pytest.mark.parametrize("case", LATE)
def test_a_late_row_replays_to_the_books_of_an_undisturbed_run(running, case):
    first, content = LATE[case]
    assert_replays(running, correct(running, content), first, SECURITIES, PRICES, FLOWS, TRADES, content)


@pytest.mark.parametrize("case", CORRECTED)
def test_a_correction_replays_to_the_books_of_an_undisturbed_run(running, case):
    first, original, old, new = CORRECTED[case]
    mended = original.replace(old, new)
    files = [mended if content == original else content for content in (SECURITIES, PRICES, FLOWS, TRADES)]
    assert_replays(running, correct(running, mended), first, *files)


def test_a_cancellation_replays_to_the_books_of_an_undisturbed_run(running):
    without = b"\n".join(as_bytes(TRADES).splitlines()[:2])
    assert_replays(running, cancel(running, "T2"), "2024-03-04", SECURITIES, PRICES, FLOWS, without)


def test_equalisation_divides_as_the_class_did_on_the_day_of_application(running):
    running.load(FLOW + "F3,A,2024-03-05,2024-03-11,2024-03-11,申购,1000,1010")
    running.close("2024-03-11")
    lines = books.lines(running.book).filter(account="4011")
    # On the 5th class A had 80,000 of the 100,000 gain in about 8,079,700: 0.99% of 1,010.
    assert dict(lines.values_list("detail", "amount")) == {"unrealised": D("-10.00")}


def test_a_manager_may_send_its_table_and_nothing_else(running):
    for content in (TRADE + trade(), "日期,证券代码,价格\n2024-03-11,608801.SH,99"):
        (problem,) = refused(running, content, actor=running.sender)
        assert "A manager sends valuation tables" in str(problem)
    assert running.send_table("2024-03-08").verdict == "agreed"


def test_only_the_custodians_accountants_load_its_files(running):
    file = running.receive("日期,证券代码,价格\n2024-03-11,608801.SH,99")
    for user in (running.staff(Role.AUDITOR), House("970002", "丙银行").maker, running.sender):
        with pytest.raises(PermissionDenied):
            intake.load(user, file)


def test_a_fund_without_a_grant_is_as_unknown_as_one_that_does_not_exist(running):
    House("970002")
    (problem,) = refused(running, TRADE + trade(fund="970002"), actor=running.maker)
    assert str(problem.message) == "The fund 970002 is unknown."
    (problem,) = refused(running, TRADE + trade(fund="970002"))
    assert "for another fund" in str(problem)


@pytest.mark.parametrize("late", [TRADE + trade(on="2024-03-07"), "日期,证券代码,价格\n2024-03-07,288001.IB,99"])
def test_a_reopened_day_takes_no_other_change_without_its_own_approval(running, late):
    running.approve(correct(running, TRADE + trade("T9", on="2024-03-06")))
    assert books.closed_through(running.book) == day("2024-03-05")
    assert "closed day" in str(refused(running, late)[0])
    running.approve(correct(running, late))
    run_jobs()
    assert books.closed_through(running.book) == day("2024-03-08")


def test_what_looks_mistyped_loads_with_a_warning(running):
    def warned(content):
        return [(problem.row, problem.column) for problem in running.load(content).warnings]

    rows = trade("T3") + trade("T4", quantity=2_000_000) + trade("T5", code="288001.IB") + trade("T6", on="2099-01-05")
    assert warned(TRADE + rows) == [(3, "成交数量"), (4, "成交价格"), (5, "成交日期")]
    assert warned("日期,证券代码,价格\n2024-03-11,608801.SH,11.5\n2024-03-11,288001.IB,1002.5") == [(3, "价格")]
