"""Notices of authorisation, and the instructions that are judged by them."""

from django.urls import reverse

from accounts.payments.models import Instruction
from accounts.payments.verification import verify
from tests.accounts.payments.desk import SCAN, Desk, finding
from tests.steps import approve, ask, created, done, read, refusal, take
from tests.world import House, signed_in


def why(instruction):
    assert instruction.status == "refused"
    return str(finding(instruction, "authority").reason)


def test_nothing_is_paid_before_the_custodian_confirms_the_first_notice(desk):
    new = Desk(House("970002"), authorised=False)
    pk = new.draft_notice()
    assert signed_in(new.clerk).get(reverse("authorisation", args=[pk])).status_code == 404
    done(take(new.signer, "authorisations", pk, "send", new.director))
    removal = take(new.signer, "authorisations", pk, "remove_person", person=new.sender.username)
    assert "as it now stands" in refusal(removal)
    assert "No notice of authorisation was in force" in why(new.send("1"))
    done(new.confirm_notice(pk))
    assert finding(new.send("2"), "authority").outcome == "pass"
    assert "in effect from 2024-03-11 09:30" in new.told("authorisation")[-1]


def test_a_change_waits_out_its_notice_and_each_instruction_keeps_the_notice_of_its_arrival(desk, clock):
    change = desk.authorise({desk.director: {"may_send": True}, desk.signer: {"may_sign": True}})
    before = desk.send("1")
    unsigned = ask(desk.sender, "funds", desk.code, "send_instruction", **desk.content("2"))

    clock("2024-03-12 09:00")
    after = Instruction.objects.get(pk=created(approve(desk.signer, unsigned)))
    assert (before.notice, after.notice) == (desk.notice, change)
    assert f"does not name {desk.sender}" in why(after)
    assert desk.pay(before).status == "executed"
    assert "as it now stands" in refusal(take(desk.signer, "authorisations", change.pk, "withdraw", reason="有误"))
    page = signed_in(desk.clerk).get(desk.mandate.url("authorisations")).content.decode()
    assert page.index("In force") < page.index("Replaced")
    assert list(verify()) == []


def test_each_person_has_their_own_rights_kinds_and_limit(desk, clock):
    sender = {"may_send": True, "kinds": ["expense"]}
    desk.authorise({desk.sender: sender, desk.signer: {"may_sign": True, "limit": "1000"}, desk.director: sender})
    clock("2024-03-12 09:00")
    assert desk.send("1000").status == "received"
    assert f"above the limit of {desk.signer}" in why(desk.send("1000.01"))
    assert "has no authority for: Other payment" in why(desk.send("5", kind="payment"))
    for maker, signer, reason in ((desk.sender, desk.director, "may not sign"), (desk.signer, desk.sender, "not send")):
        sent = take(maker, "funds", desk.code, "send_instruction", signer, **desk.content("6"))
        assert reason in why(Instruction.objects.get(pk=created(sent)))


def test_one_that_is_withdrawn_or_sent_back_never_takes_effect(desk, clock):
    others = {desk.director: {"may_send": True}}
    withdrawn, returned = desk.authorise(others), desk.send_notice(others)
    done(take(desk.signer, "authorisations", withdrawn.pk, "withdraw", desk.director, reason="有误"))
    done(take(desk.clerk, "authorisations", returned, "reject", desk.head, reason="印鉴不清"))
    assert "as it now stands" in refusal(desk.confirm_notice(returned))
    clock("2024-03-13 09:00")
    assert desk.send("1").notice == desk.notice
    assert list(verify()) == []


def test_the_original_is_owed_within_the_agreements_days(desk):
    duty = desk.mandate.duties.get(kind="authorisation_original")
    assert (str(duty.due), duty.party, duty.done_on) == ("2024-03-14", "manager", None)
    assert refusal(take(desk.clerk, "authorisations", desk.notice.pk, "receive_original", day="2024-03-08"))
    done(take(desk.clerk, "authorisations", desk.notice.pk, "receive_original", day="2024-03-11"))
    duty.refresh_from_db()
    assert str(duty.done_on) == "2024-03-11"


def test_one_notice_covers_several_funds_each_by_its_own_terms(desk):
    waits, at_once = House("970002", agreed="guojin-xinying"), House("970003", agreed="fangzheng-huli")
    desk.grant([desk.signer, desk.director], waits, at_once)
    people = {desk.sender: {"may_send": True, "funds": ["970003"]}}
    pk = desk.send_notice(people, other_funds=["970002", "970003"])
    effective = read(desk.signer, "authorisations", pk)["effective_at"]
    assert [code for code in effective if effective[code]] == ["970003"]

    assert "no grant on" in refusal(desk.confirm_notice(pk))
    assert read(desk.clerk, "authorisations", pk)["people"][0]["funds"] == []
    desk.grant([desk.clerk, desk.head], waits, at_once)
    assert "970002 is confirmed only on its original" in refusal(desk.confirm_notice(pk))
    done(take(desk.clerk, "authorisations", pk, "receive_original", day="2024-03-11"))
    done(desk.confirm_notice(pk))
    assert all(read(desk.signer, "authorisations", pk)["effective_at"].values())


def test_a_new_notice_may_start_from_the_people_of_the_old(desk):
    empty = desk.draft_notice({})
    assert "names nobody" in refusal(take(desk.signer, "authorisations", empty, "send"))
    idle = {"person": desk.sender.username, "kinds": ["fee"], "specimen": SCAN}
    assert "send, sign or both" in refusal(take(desk.signer, "authorisations", empty, "add_person", **idle))

    pk = desk.draft_notice({}, keeps_people=True)
    done(take(desk.signer, "authorisations", pk, "remove_person", person=desk.sender.username))
    assert [each["person"] for each in read(desk.signer, "authorisations", pk)["people"]] == [desk.signer.username]
    assert desk.notice.signatories.count() == 2


def test_the_people_and_the_specimens_are_kept_to_those_who_work_with_them(desk):
    seal = reverse("authorisation_paper", args=[desk.notice.pk, desk.notice.seal_id])
    assert signed_in(desk.clerk).get(seal).content == SCAN[1]
    assert signed_in(desk.house.maker).get(seal).status_code == 404
    assert read(desk.house.maker, "authorisations", desk.notice.pk)["people"] is None
