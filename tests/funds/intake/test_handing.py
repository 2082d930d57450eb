from funds.intake import handing
from tests.funds.duties.test_today import tasks
from tests.world import SECURITIES, signed_in

QUEUE = "Files handed to me"


def hand(user, file, taker, note="请导入"):
    return signed_in(user).post(f"/files/{file.pk}/hand-on/", {"taker": getattr(taker, "pk", taker), "note": note})


def test_settlement_hands_an_upload_to_an_accountant_who_loads_it(house):
    clerk, maker, other = house.staff("settlement"), house.maker, house.checker
    file = house.receive(SECURITIES, clerk)
    address = file.get_absolute_url()
    assert "Hand it on" in signed_in(clerk).get(address).text
    assert signed_in(maker).get(address).status_code == 404

    for unfit in (house.staff("fund_accountant", granted=False), house.staff("supervision"), house.sender):
        assert hand(clerk, file, unfit).context["form"].errors.keys() == {"taker"}
    hand(clerk, file, maker)
    hand(clerk, file, other)  # it has left their hands
    assert [[task.link for task in tasks(user, QUEUE)] for user in (maker, other, clerk)] == [[address], [], []]
    assert signed_in(other).get(address).status_code == 404

    signed_in(maker).post(address)
    file.refresh_from_db()
    assert (bool(file.loaded_at), tasks(maker, QUEUE)) == (True, [])


def test_it_can_be_handed_back_and_set_aside(house):
    clerk = house.staff("settlement")
    file = house.receive(SECURITIES, clerk)
    hand(clerk, file, house.maker)
    hand(house.maker, file, clerk, "日期不对")
    assert ("日期不对" in str(tasks(clerk, QUEUE)[0].what), tasks(house.maker, QUEUE)) == (True, [])
    hand(clerk, file, "nobody", "作废")
    assert (handing.holder(file), tasks(clerk, QUEUE)) == (None, [])
