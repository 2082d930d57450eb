"""What settles with no instruction: the forecast, late money, overdrafts, oversales, the reserve and deposits."""

from decimal import Decimal
from functools import partial

from accounts.payments import review
from accounts.payments.models import Shortfall
from custody.audit.models import Event
from custody.runtime import jobs
from funds.duties import work
from tests.accounts.payments.desk import CASH, DEALER, FLOWS, PLACEMENTS, SCAN, Desk, outcomes
from tests.steps import created, done, refusal, take
from tests.world import House, day, run_jobs, signed_in

SUBSCRIPTION = FLOWS + "S1,A,2024-03-07,2024-03-11,2024-03-11,申购,500000,500000"
REGISTRAR = "registrar:2024-03-11:net"


def buy_shares(desk, reference, quantity, side="买入"):
    desk.trade(reference, quantity, side=side, security="608801.SH", price=10, settles="2024-03-12")


def test_the_forecast_is_what_the_books_come_to_hold(desk, clock):
    buy_shares(desk, "E1", 30000)
    buy_shares(desk, "E2", 10000, "卖出")
    desk.house.load(SUBSCRIPTION + "\nR1,C,2024-03-08,2024-03-11,2024-03-13,赎回,70000,70000")
    desk.house.load(PLACEMENTS + "P1,逆回购,样例证券,2024-03-11,2024-03-14,365000,2.00,365")
    fee = desk.approve(desk.send("100", pay_on="2024-03-13"))
    forecast = {each["day"]: each for each in desk.get("settlement")["forecast"]}
    assert forecast["2024-03-11"]["opening"] == str(CASH)
    assert forecast["2024-03-12"]["moves"] == {"exchange": "-200000.00"}
    assert forecast["2024-03-13"]["moves"] == {"registrar": "-70000.00", "instruction": "-100.00"}
    assert desk.free() == CASH - 365000 - 200000 - 100

    clock("2024-03-13 10:00")
    done(desk.step(fee, "execute"))
    clock("2024-03-14 18:00")
    assert [desk.balance(each) for each in forecast] == [Decimal(each["closing"]) for each in forecast.values()]
    assert len(forecast) == 4


def test_money_from_the_registrar_is_chased_when_late_and_spent_once_it_is_there(desk, clock):
    desk.house.load(SUBSCRIPTION)
    large = desk.send(CASH + 1)
    clock("2024-03-11 15:00")
    desk.review(large)
    assert (large.status, desk.told("late")) == ("held", [])
    clock("2024-03-11 15:01")
    for _ in range(2):
        desk.review()
    (news,) = desk.told("late")
    assert "500,000.00 was due in by 2024-03-11 15:00" in news
    assert "500,000.00 was due in" in signed_in(desk.clerk).get("/today/").text

    arrival = {"movement": REGISTRAR, "day": "2024-03-11", "evidence": "回单"}
    done(desk.on_fund("confirm_settlement", **arrival))
    assert "already confirmed" in refusal(desk.on_fund("confirm_settlement", **arrival))
    large.refresh_from_db()
    assert (large.status, large.is_late) == ("received", True)
    assert desk.free() == desk.balance("2024-03-11") == CASH + 500000


def test_late_money_leaves_today_once_it_has_settled_and_not_when_it_fails(desk, clock):
    def late():
        run_jobs()
        piles = (pile for user in (desk.clerk, desk.sender) for pile in work.piles(user))
        return [(task.fund, task.day) for pile in piles for task in pile.tasks if "was due in" in str(task.what)]

    desk.house.load(SUBSCRIPTION)
    clock("2024-03-11 15:01")
    desk.review()
    done(desk.on_fund("fail_settlement", movement=REGISTRAR, reason="未到账"))
    assert late() == [(str(desk.mandate), day("2024-03-11"))] * 2
    done(desk.on_fund("confirm_settlement", movement=REGISTRAR, day="2024-03-11", evidence="回单"))
    assert late() == []
    assert (len(desk.told("late")), Event.objects.filter(name="notice.cleared").count()) == (1, 2)
    assert "Notice cleared" in signed_in(desk.sender).get("/notices/").text


def test_money_that_never_came_is_taken_out_of_the_books_until_it_does(desk, clock):
    desk.house.load(SUBSCRIPTION)
    assert desk.balance("2024-03-11") == CASH + 500000
    clock("2024-03-12 10:00")
    large = desk.send(CASH + 1)
    assert outcomes(large)["money"] == "doubt"
    desk.approve(large)
    done(desk.on_fund("fail_settlement", movement=REGISTRAR, reason="未到账"))
    assert "already recorded" in refusal(desk.on_fund("fail_settlement", movement=REGISTRAR, reason="未到账"))
    assert "1.00 short" in refusal(desk.step(large, "execute"))
    assert (desk.balance("2024-03-12"), desk.balance("2024-03-12", "1207")) == (CASH, 500000)

    clock("2024-03-13 10:00")
    done(desk.on_fund("confirm_settlement", movement=REGISTRAR, day="2024-03-13", evidence="回单"))
    assert (desk.balance("2024-03-13"), desk.balance("2024-03-13", "1207")) == (CASH + 500000, 0)


def test_an_agreement_that_does_not_net_has_two_sums_each_on_its_own_day(desk):
    gross = Desk(House("970002", agreed="fangzheng-huli"), authorised=False)
    gross.house.load(SUBSCRIPTION + "\nR1,A,2024-03-06,2024-03-11,2024-03-11,赎回,70000,70000")
    sums = [(each["amount"], each["due_at"][:16]) for each in gross.get("settlement", first="2024-03-11")["movements"]]
    assert sums == [("500000.00", "2024-03-11T17:00"), ("-70000.00", "2024-03-11T17:00")]


def test_an_overdraft_is_warned_of_on_the_trade_date_and_ends_with_a_top_up(desk, clock, cases):
    buy_shares(desk, "E1", 200000)
    assert desk.send("1").status == "held"
    desk.review()
    assert (
        "18,950.00 short for the exchanges' settlement of 2024-03-12. Top it up by 2024-03-12 10:00"
        in desk.told("shortfall")[0]
    )
    clock("2024-03-12 09:30")
    desk.bank_in("18950")
    desk.review()
    assert (Shortfall.objects.get().status, cases) == ("made_good", {})


def test_an_overdraft_that_is_not_topped_up_is_secured_and_then_sold(desk, clock, cases):
    def act(user, step, second, **data):
        response = take(user, "shortfalls", shortfall.pk, step, second, **data)
        shortfall.refresh_from_db()
        return response

    buy_shares(desk, "E1", 200000)
    desk.house.load("日期,证券代码,价格\n2024-03-11,608801.SH,10.00")
    desk.review()
    clock("2024-03-12 10:01")
    desk.review(shortfall := Shortfall.objects.get())
    assert (shortfall.status, cases[shortfall.topic].deadline) == ("default", day("2024-03-13"))

    form = signed_in(desk.clerk).get(f"{shortfall.get_absolute_url()}actions/freeze/")
    assert "608801.SH 2274<" in form.content.decode()
    assert "22,740.00 is needed" in refusal(act(desk.sender, "designate", desk.signer, securities="608801.SH 2273"))
    assert "not that much" in refusal(act(desk.sender, "designate", desk.signer, securities="288001.IB 1000"))
    done(act(desk.sender, "designate", desk.signer, securities="608801.SH 2274"))
    assert "until 2024-03-13 10:00" in refusal(act(desk.clerk, "dispose", desk.head, day="2024-03-12", proceeds="1"))

    clock("2024-03-13 14:00")
    done(act(desk.clerk, "dispose", desk.head, day="2024-03-13", proceeds="22740"))
    desk.trade("E2", 2274, side="卖出", security="608801.SH", price=10, settles="2024-03-14")
    desk.review(shortfall)
    assert shortfall.status == "disposed"
    clock("2024-03-14 16:00")
    done(desk.on_fund("confirm_settlement", movement="exchange:2024-03-14:SH", day="2024-03-14", evidence="回单"))
    shortfall.refresh_from_db()
    assert (shortfall.status, cases) == ("made_good", {})


def test_a_confirmed_oversale_stands_with_its_proceeds_withheld_until_it_is_made_good(desk, clock, cases):
    facts = {"reference": "E1", "day": "2024-03-11", "security": "608801.SH", "quantity": "100", "proceeds": "1000"}
    shortfall = Shortfall.objects.get(pk=created(desk.on_fund("report_oversale", notice=SCAN, **facts)))
    assert "already recorded" in refusal(desk.on_fund("report_oversale", notice=SCAN, **facts))
    buy_shares(desk, "E1", 500100, "卖出")
    assert desk.balance("2024-03-11") == CASH
    assert [(each.kind, each.deadline) for each in cases.values()] == [("oversale", day("2024-03-13"))]

    clock("2024-03-12 16:00")
    done(desk.on_fund("confirm_settlement", movement="exchange:2024-03-12:SH", day="2024-03-12", evidence="回单"))
    assert desk.free() == CASH + 5000000
    desk.trade("E2", 100, security="608801.SH", price=11, settles="2024-03-13")
    desk.review(shortfall)
    assert (shortfall.status, cases, desk.free()) == ("made_good", {}, CASH + 5001000 - 1100)


def test_the_reserve_is_kept_at_its_minimum(desk):
    def transfer(direction, amount):
        return desk.on_fund("transfer_reserve", account="1021", direction=direction, amount=amount)

    assert [each["lacking"] for each in desk.get("settlement")["minimums"]] == [None, None]
    done(desk.on_fund("set_minimums", day="2024-03-11", reserve="50000", margin="0"))
    desk.review()
    (news,) = desk.told("minimum")
    assert "50,000.00 below its minimum" in news
    assert "1.00 short" in refusal(transfer("in", CASH + 1))
    done(transfer("in", "60000"))
    assert "Only 10,000.00" in refusal(transfer("out", "10000.01"))
    done(transfer("out", "10000"))
    assert (desk.balance("2024-03-11"), desk.balance("2024-03-11", "1021")) == (CASH - 50000, 50000)
    assert [each["lacking"] for each in desk.get("settlement")["minimums"]] == ["0.00", "0.00"]


def test_a_term_deposit_from_its_agreement_to_its_maturity(desk, clock):
    def duties():
        return {each.kind: each.done_on for each in desk.mandate.duties.filter(kind__startswith="deposit_")}

    def deposit():
        return desk.get("deposits")["deposits"][0]

    account = desk.open_account("term_deposit", "8800000001", institution="样例东湖银行")
    desk.house.load(PLACEMENTS + "D1,定期存款,样例东湖银行,2024-03-11,2024-06-19,360000,2.00,360")
    assert outcomes(desk.send("360000", kind="deposit", **DEALER))["payee"] == "doubt"
    placing = desk.send("360000", kind="deposit", payee_name=account.name, payee_account="8800000001")
    assert (outcomes(placing)["payee"], outcomes(placing)["agreement"]) == ("pass", "doubt")
    archivist = desk.house.staff("archivist")
    paper = {"category": "deposit_agreement", "file": SCAN, "day": "2024-03-11"}
    done(take(desk.house.sender, "funds", desk.code, "file_document", **paper))
    agreement = desk.mandate.documents.get(category="deposit_agreement")
    done(desk.on_fund("record_deposit_agreement", deposit="D1", agreement=agreement.pk))
    page = partial(signed_in(desk.house.sender).get, desk.mandate.url("deposits"))
    assert "not in the books" not in page().text
    done(desk.on_fund("record_deposit_agreement", deposit="D2", agreement=agreement.pk))
    assert "not in the books" in page().text
    assert outcomes(desk.pay(placing))["agreement"] == "pass"
    assert duties() == {"deposit_certificate": None}

    paper = {"kind": "deposit", "issuer": "样例东湖银行", "maturity": "2024-06-19", "place": "A", "day": "2024-03-11"}
    for amount in ("36000", "360000"):
        done(take(archivist, "funds", desk.code, "receive_paper", number=amount, amount=amount, **paper))
    wrong, right = desk.mandate.papers.order_by("pk")
    assert "differs" in refusal(desk.on_fund("record_deposit_certificate", deposit="D1", certificate=wrong.pk))
    done(desk.on_fund("record_deposit_certificate", deposit="D1", certificate=right.pk))

    clock("2024-04-02 10:00")
    statement = {"deposit": "D1", "quarter": "2024Q1", "day": "2024-04-02", "file": SCAN}
    done(desk.on_fund("record_deposit_statement", balance="350000", **statement))
    assert "shows 350,000.00, and not 360,000.00" in desk.told("deposit")[0]
    assert duties() == {"deposit_certificate": day("2024-03-11"), "deposit_statement": None}
    done(desk.on_fund("record_deposit_statement", balance="360000", **statement))
    assert (all(duties().values()), deposit()["status"]) == (True, "running")

    clock("2024-06-19 17:01")
    desk.review()
    assert (deposit()["status"], "362,000.00 was due in" in desk.told("late")[-1]) == ("matured", True)
    done(desk.on_fund("confirm_settlement", movement="maturity:2024-06-19:D1", day="2024-06-19", evidence="回单"))
    assert (deposit()["status"], desk.free()) == ("repaid", CASH + 2000)
    assert "Repaid" in signed_in(desk.sender).get(desk.mandate.url("deposits")).content.decode()


def test_the_schedule_looks_only_at_funds_with_something_to_look_at(desk, clock):
    def is_looked_at(time):
        clock(f"2024-03-11 {time}")
        review.schedule()
        found = jobs.pending().filter(kind=review.JOB).exists()
        run_jobs()
        return found

    run_jobs()
    assert not is_looked_at("09:40")
    buy_shares(desk, "E1", 100)
    assert [is_looked_at(time) for time in ("09:42", "09:43", "09:57")] == [True, False, True]
    buy_shares(desk, "E2", 100)
    assert [is_looked_at(time) for time in ("09:59", "10:00")] == [True, False]
    desk.send(CASH)
    assert is_looked_at("10:01")
