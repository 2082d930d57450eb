"""What-if, adding a limit, attesting the manual checks, and who sees a day's figures."""

from decimal import Decimal

from django.urls import reverse

from funds.duties import calendar
from funds.registry import selectors as funds
from reporting.supervision.models import Assessment
from tests.steps import ask, done, refusal
from tests.world import OPERATOR, day, signed_in

STOCK_CAP = {"clause": "内控1", "title_zh": "股票上限", "check": "ratio", "group": "stocks", "max": "10"}
TRIAL = {"tried_from": "2024-03-04", "tried_to": "2024-03-06", "effective": "2024-03-11"}


def post(user, name, **data):
    return signed_in(user).post(reverse(name, args=["970001"]), data)


def what_if(desk, deal, quantity):
    return post(desk.supervisor, "api_what_if", deal=deal, security="608801", quantity=quantity, price=10)


def test_a_what_if_gives_what_the_day_end_would_and_stores_nothing(desk):
    desk.house.close("2024-03-04")
    stored = list(Assessment.objects.values())
    outcomes = [done(what_if(desk, "buy", quantity)) for quantity in (4000, 6000)]
    found = [{row["item"]: (row["status"], row["value"]) for row in each["limits"]} for each in outcomes]
    assert [each["4"][0] for each in found] == [each["5"][0] for each in found] == ["warning", "breach"]
    assert (outcomes[1]["verdict"], found[1]["5"][1]) == ("breach", "10.1000")
    assert "holds only 95000" in refusal(what_if(desk, "sell", 95_001)).replace(",", "")
    assert list(Assessment.objects.values()) == stored


def test_a_what_if_counts_deals_since_the_last_close_and_does_not_blame_a_sale(breached):
    assert not any(row["is_caused"] for row in done(what_if(breached, "sell", 100))["limits"])
    breached.trade("T2", "2024-03-11", "卖出", 50_000)
    outcome = done(what_if(breached, "buy", 100))
    assert (outcome["pending_deals"], [row["status"] for row in outcome["limits"] if row["item"] == "4"]) == (1, ["ok"])


def test_a_what_if_says_what_the_fund_cannot_pay_and_counts_it_as_a_debt(desk):
    desk.house.close("2024-03-04")
    assert done(what_if(desk, "buy", 100))["shortfall"] == "0.00"
    outcome = done(what_if(desk, "buy", 2_000_000))
    assert outcome["shortfall"] == "10950000.00"
    (leverage,) = (row for row in outcome["limits"] if row["max"] == "200")
    assert (leverage["numerator"], leverage["is_caused"]) == ("20950000.00", True)
    form = {"deal": "buy", "security": "608801", "quantity": 2_000_000, "price": 10}
    assert "would lack: 10,950,000.00" in post(desk.supervisor, "what_if", **form).text


def test_a_what_if_with_no_interest_given_pays_what_the_holding_has_accrued(desk):
    desk.trade("T2", "2024-03-04", "买入", 1000, "288001.IB", 100)
    desk.house.close("2024-03-05")

    def shortfall(**given):
        deal = {"deal": "buy", "security": "288001.IB", "quantity": 200_000, "price": 100, **given}
        return Decimal(done(post(desk.supervisor, "api_what_if", **deal))["shortfall"])

    assert shortfall() - shortfall(accrued_interest=0) == 200_000 * Decimal("0.65")  # 3.66 for 65 days of 366


def test_a_limit_is_tried_on_past_days_approved_and_binds_from_its_day(breached, clock):
    desk = breached
    tried = done(post(desk.supervisor, "api_limit_trial", **STOCK_CAP, **TRIAL))["days"]
    assert [each["limits"][0]["status"] for each in tried] == ["warning", "breach", "breach"]
    done(desk.on_fund(desk.supervisor, "add_limit", **STOCK_CAP, **TRIAL))
    clock.move_to("2024-03-11 10:00Z")
    desk.house.close("2024-03-11")
    assert desk.results("2024-03-08", clause="内控1") == []
    assert [case.opened for case in desk.cases(clause="内控1")] == [day("2024-03-11")]

    calendar.refresh(OPERATOR, desk.house.mandate)
    assert not desk.house.mandate.duties.filter(kind="prospectus_update", period__startswith="V").exists()

    key = desk.results(clause="内控1")[0]["limit"]
    agreed = desk.results(item="4")[0]["limit"]
    removal = {"effective": "2024-03-12", "reason": "不再需要"}
    assert "limit:" in refusal(desk.on_fund(desk.supervisor, "remove_limit", limit=agreed, **removal))
    done(desk.on_fund(desk.supervisor, "remove_limit", limit=key, **removal))
    assert key not in [limit.key for limit in funds.latest_terms(desk.house.mandate).supervision.limits]


def test_a_limit_is_not_added_by_one_person_or_with_a_fault(breached):
    supervisor, versions = breached.supervisor, breached.house.mandate.versions
    faulty = {**STOCK_CAP, "group": "", "more": "holdings: {ratng: {below: AA}}"}
    assert "limits.5.holdings: ratng" in refusal(ask(supervisor, "funds", "970001", "add_limit", **faulty, **TRIAL))
    assert ask(supervisor, "funds", "970001", "add_limit", **STOCK_CAP, **TRIAL).status_code == 202
    assert versions.count() == 1


def test_manual_checks_are_attested_each_quarter_and_a_broken_one_opens_a_case(breached, clock):
    desk = breached
    clock.move_to("2024-04-01 02:00Z")
    manual = {row["limit"]: "broken" if row["item"] == "6" else "kept" for row in desk.results(status="manual")}
    attest = {"period_end": "2024-03-31", "note": "查阅了管理人的确认函。"}
    assert refusal(desk.on_fund(desk.supervisor, "attest", **attest)).count("required") == len(manual) > 1
    done(desk.on_fund(desk.supervisor, "attest", **attest, **manual))
    assert desk.house.mandate.duties.get(kind="attestation").status == "done"
    assert [case.item for case in desk.cases(source="attestation")] == ["6"]
    assert len(desk.results(status="manual")) == len(manual)


def test_a_manager_sees_a_days_ratios_only_after_sending_its_own_table(breached):
    client, address = signed_in(breached.compliance), reverse("api_limits", args=["970001"])
    assert "your valuation table" in refusal(client.get(address))
    breached.house.send_table("2024-03-07")
    assert done(client.get(address))["date"] == "2024-03-07"
    assert client.get(address, {"date": "2024-03-08"}).status_code == 400
