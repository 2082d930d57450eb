import pytest
import time_machine

from funds import terms
from funds.duties import calendar
from funds.holders import services
from funds.registry.models import Fund, Stage
from tests.custody.formats.registrar import balance, balances
from tests.funds.holders.registers import load
from tests.steps import done, take
from tests.world import OPERATOR, House, day, signed_in


def owed(house, today="2025-01-20"):
    with time_machine.travel(f"{today}T04:00:00Z"):
        calendar.refresh(OPERATOR, house.mandate)
    return {duty.period: duty for duty in house.mandate.duties.filter(kind="holder_register", is_lapsed=False)}


def agreeing(*occasions, **more):
    registers = {"occasions": [{"occasion": name, "within": {"count": count}} for name, count in occasions], **more}
    return House(agreed=terms.validate(terms.bundled("statutory").model_dump(mode="json") | {"registers": registers}))


def test_deadlines_count_in_trading_days_from_each_occasion(house):
    services.announce_record_date(OPERATOR, house.mandate, "meeting", day("2024-09-30"))
    assert {period: str(duty.due) for period, duty in owed(house).items()} == {
        "2024-03-01": "2024-03-08",
        "2024H1": "2024-07-05",
        "2024-09-30": "2024-10-14",
        "2024H2": "2025-01-08",
    }


def test_a_duty_arises_on_its_own_day_and_only_for_an_effective_fund(house):
    assert "2024H1" not in owed(house, "2024-06-29")
    assert "2024H1" in owed(house, "2024-06-30")
    Fund.objects.update(stage=Stage.OFFERING)
    assert owed(house) == {}


def test_occasions_on_one_day_share_the_earlier_deadline_and_none_follows_the_end(db):
    house = agreeing(("offering_end", 5), ("effective", 2), ("year_end", 1), ("termination", 1))
    Fund.objects.update(ended=day("2025-01-06"))
    found = {period: str(duty.due) for period, duty in owed(house, "2026-06-01").items()}
    assert found == {"2024-03-01": "2024-03-05", "2024": "2025-01-02", "2025-01-06": "2025-01-07"}


@pytest.mark.parametrize(("on", "met"), [("2024-06-27", False), ("2024-06-28", True), ("2024-06-30", True)])
def test_a_half_year_is_met_by_its_last_trading_day_or_its_end(house, on, met):
    assert load(house, on=on).occasion == ("half_year" if met else "other")
    assert bool(owed(house)["2024H1"].done_on) is met


def test_a_register_without_names_or_the_id_numbers_called_for_does_not_discharge(db):
    house = agreeing(("effective", 5), needs_id_numbers=True)
    for content in (balances(balance("1", "970001", 1), day="20240301"), "持有人名称,持有份额\n甲,1\n"):
        load(house, content, "2024-03-01")
        assert owed(house)["2024-03-01"].done_on is None
    load(house, "持有人名称,证件号码,持有份额\n甲,E1234567,1\n", "2024-03-01")
    assert owed(house)["2024-03-01"].status == "done"


def test_the_api_gives_the_record_dates_and_class_codes(house):
    registrar = house.staff("registrar", at=house.manager)
    done(take(registrar, "funds", house.code, "announce_record_date", occasion="meeting", day="2024-03-07"))
    done(take(registrar, "funds", house.code, "set_class_code", code="970011", share_class="C"))
    assert done(signed_in(registrar).get(house.mandate.url("api_register_arrangements"))) == {
        "record_dates": [{"date": "2024-03-07", "occasion": "meeting"}],
        "class_codes": {"970011": "C"},
    }
