from accounts.payments.models import Instruction
from custody.access import leavers
from custody.access.models import User
from tests.accounts.payments.desk import SCAN, outcomes
from tests.steps import created, read, refusal


def test_a_leavers_authority_ends_at_once_and_what_came_before_stands(desk, clock):
    earlier = desk.send("1")
    clock("2024-03-11 10:00")
    leavers.leave(desk.director, desk.sender)
    clock("2024-03-11 10:30")
    assert outcomes(desk.approve(earlier))["authority"] == "pass"

    content = desk.content("2", attachment=SCAN, arrived_at="2024-03-11 10:15")
    paper = Instruction.objects.get(pk=created(desk.on_fund("key_in_instruction", **content)))
    people = {"sender": desk.sender.pk, "signer": desk.signer.pk, "seal_matches": True}
    for has_returned in (False, True):
        User.objects.filter(pk=desk.sender.pk).update(is_active=has_returned)
        assert "had left the manager" in refusal(desk.step(paper, "check", **people))
    drafted = read(desk.signer, "authorisations", desk.draft_notice({}, keeps_people=True))
    assert [each["person"] for each in drafted["people"]] == [desk.signer.username]
