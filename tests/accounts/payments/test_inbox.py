"""Instructions and NAVs in the inbox and in the search box: approving in bulk, and requests that lapse."""

from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from accounts.payments.steps.instructions import INSTRUCTIONS
from accounts.valuation import signoff
from accounts.valuation.models import SignOff
from custody.access import approvals, bulk
from custody.audit.models import Event
from tests.accounts.payments.desk import DEALER, SCAN
from tests.steps import done, take
from tests.world import House, signed_in


def checked(desk, note="", **facts):
    """An instruction for a deal in the books, which passes every check, and the request to approve it."""
    reference = f"B{desk.number()}"
    desk.trade(reference, 10)
    deal = {"kind": "interbank", "deal_reference": reference} | DEALER
    instruction = desk.quickly_send(1000, **deal | facts)
    return instruction, INSTRUCTIONS.take(desk.clerk, "check", instruction, {"note": note})


def tick(approval):
    return f"{approval.pk}:{approval.digest}"


def post(user, **data):
    return signed_in(user).post(reverse("inbox_clean"), data, follow=True)


def decisions(*requests):
    return [type(each).objects.get(pk=each.pk).decision for each in requests]


def test_only_instructions_with_nothing_to_judge_are_offered_and_only_to_a_second_person(desk):
    _, clean = checked(desk)
    with CaptureQueriesContext(connection) as for_one:
        bulk.clean(desk.head)
    checked(desk, note="已电话核实")
    late, _ = checked(desk, pay_by="09:45")
    desk.quickly("check", desk.quickly_send(100))
    assert late.is_late
    with CaptureQueriesContext(connection) as for_four:
        offered = bulk.clean(desk.head)
    assert {each: str(line) for each, line in offered.items()} == {
        clean: "1,000.00 to 样例证券 (7700000004) on 2024-03-11, for 支付款项"
    }
    assert len(for_four) == len(for_one)
    assert bulk.clean(desk.clerk) == bulk.clean(desk.house.maker) == bulk.clean(desk.signer) == {}


def test_each_is_approved_by_itself_and_a_refusal_stops_no_other(desk):
    (first, one), (_, altered), (_, noted), (_, unticked), (_, last) = (
        checked(desk, note) for note in ("", "", "已电话核实", "", "")
    )
    page = post(
        desk.head, ticked=[tick(one), f"{altered.pk}:{'0' * 64}", tick(noted), tick(last), "x", f"0:{'0' * 64}"]
    )
    assert decisions(one, altered, noted, unticked, last) == ["approved", "", "", "", "approved"]
    for said in ("Approved: 2. Not approved: 3.", "Things have changed", "a look of its own", "not yours to decide"):
        assert said in page.text
    first.refresh_from_db()
    assert (first.status, first.approver) == ("approved", desk.head)
    assert [e.data["approval"] for e in Event.objects.filter(name="bulk.approved").order_by("pk")] == [one.pk, last.pk]
    assert "already been decided" in post(desk.head, ticked=[tick(one)]).text
    assert list(approvals.verify()) == []


def test_bulk_gives_nobody_a_right_that_they_lack(desk, monkeypatch):
    instruction, asked = checked(desk)
    assert "A second person must decide" in post(desk.clerk, ticked=[tick(asked)]).text
    assert "not yours to decide" in post(desk.house.staff("auditor"), ticked=[tick(asked)]).text
    for outsider in (desk.signer, desk.house.staff("settlement", granted=False)):
        page = post(outsider, ticked=[tick(asked)]).text
        assert "not yours to decide" in page and instruction.reference not in page
    assert "Tick the requests" in post(desk.head, shown=[tick(asked)]).text
    monkeypatch.setattr(bulk, "MOST_AT_ONCE", 0)
    assert "At most 0" in post(desk.head, ticked=[tick(asked)]).text
    assert decisions(asked) == [""]


def test_a_nav_is_clean_if_it_agrees_and_has_no_opinion(desk):
    house = desk.house

    def ask(day, mistake="", outcome=SignOff.CONFIRMED, note=""):
        return signoff.request(house.maker, house.send_table(day, mistake).comparison, outcome, note)

    clean, noted, stale = ask("2024-03-04"), ask("2024-03-05", note="请留意"), ask("2024-03-06")
    dissent = ask("2024-03-08", "price", SignOff.DISSENT, "价格不符")
    house.send_table("2024-03-06", "price")
    page = signed_in(house.checker).get(reverse("inbox_clean"))
    assert list(page.context["page"]) == [clean]
    assert "Unit NAV A · custodian " in page.text and f'name="shown" value="{tick(clean)}"' in page.text
    post(house.checker, shown=[tick(each) for each in (clean, noted, stale, dissent)], all="1")
    assert decisions(clean, noted, stale, dissent) == ["approved", "", "", ""]
    assert house.review("2024-03-04").outcome == SignOff.CONFIRMED


def test_the_requests_about_a_cancelled_instruction_are_withdrawn(desk):
    (instruction, asked), (_, other) = checked(desk), checked(desk)
    refusal = desk.quickly("refuse", instruction)
    desk.quickly("cancel", instruction)
    assert decisions(asked, refusal, other) == ["withdrawn", "withdrawn", ""]
    assert list(approvals.awaiting(desk.head)) == [other]
    assert "The system withdrew it" in signed_in(desk.head).get(asked.get_absolute_url()).text
    assert list(approvals.verify()) == []


def test_a_hold_or_a_second_check_withdraws_the_first_checks_request(desk):
    instruction, first = checked(desk)
    second, refusal = desk.quickly("check", instruction), desk.quickly("refuse", instruction)
    assert decisions(first, second) == ["withdrawn", ""]
    desk.quickly("hold", instruction)
    assert decisions(second, refusal) == ["withdrawn", ""]


def found(user, text, **more):
    """By kind, the addresses that the results lead to."""
    page = signed_in(user).get(reverse("search"), {"q": text} | more)
    tables = [page.context["table"]] if "grid" in page.context else page.context["tables"]
    return {table["title"]: [cells[0][1] for _, cells in table["body"]] for table in tables}


def test_one_box_finds_a_fund_an_account_an_instruction_and_a_document(desk):
    instruction = desk.quickly_send(100)
    assert found(desk.clerk, instruction.reference.lower())["Instructions"] == [instruction.get_absolute_url()]
    assert found(desk.clerk, "９９００９７") == {"Accounts": [desk.account.get_absolute_url()]}
    assert found(desk.clerk, f"{desk.code} 审计费") == {"Instructions": [instruction.get_absolute_url()]}
    assert found(desk.clerk, str(desk.account.kind_name))["Accounts"] == [desk.account.get_absolute_url()]
    assert found(desk.clerk, "") == found(desk.clerk, "%") == {}
    done(take(desk.signer, "funds", desk.code, "file_document", category="major_contract", file=SCAN, day="2024-03-01"))
    for user in (desk.clerk, desk.sender):
        everything, client = found(user, desk.code), signed_in(user)
        assert list(everything) == ["Funds", "Accounts", "Instructions", "Documents"]
        assert {client.get(addresses[0]).status_code for addresses in everything.values()} == {200}
    assert found(desk.clerk, desk.code, kind="funds") == {"Funds": [desk.mandate.get_absolute_url()]}


def test_the_box_finds_only_what_the_user_may_see(desk):
    desk.quickly_send(100)
    house, other = desk.house, House("970002", "丙银行", "丁基金")
    strangers = other.staff("settlement"), other.staff("signer", at=other.manager)
    for user in (*strangers, house.staff("settlement", granted=False), house.staff("staff_admin")):
        assert found(user, desk.code) == {}
        assert not any(found(user, desk.code, kind="instructions").values())
    registrar = house.staff("registrar", at=house.manager)
    assert "Instructions" not in found(registrar, desk.code) | found(registrar, desk.code, kind="instructions")
    internal = desk.mandate.documents.exclude(audience="both").latest("pk")
    assert internal.get_absolute_url() in found(house.staff("archivist"), internal.title)["Documents"]
    assert internal.get_absolute_url() not in found(registrar, internal.title).get("Documents", ())
