"""Cut-offs, lead times, when a notice takes effect, collateral, and what a purpose tells."""

from decimal import Decimal

import pytest

from accounts.payments.rules import collateral, kinds, timing
from custody.core.calendars import Calendar
from custody.core.messages import Refusal
from funds.terms import bundled
from tests.accounts.payments.desk import moment
from tests.world import day

CALENDAR = Calendar(frozenset({2024}), frozenset(map(day, ("2024-04-04", "2024-04-05"))))


@pytest.mark.parametrize(
    ("agreement", "kind", "received", "wanted", "outcome"),
    [
        ("gongyin-jiazhi", "expense", "2024-03-11 15:00", "2024-03-11", "pass"),
        ("gongyin-jiazhi", "expense", "2024-03-11 15:01", "2024-03-11", "late"),
        ("gongyin-jiazhi", "expense", "2024-03-11 15:01", "2024-03-12", "pass"),
        ("fangzheng-huli", "expense", "2024-03-11 15:30", "2024-03-11", "pass"),
        ("gongyin-jiazhi", "new_issue", "2024-03-11 10:01", "2024-03-11", "late"),
        ("guojin-xinying", "new_issue", "2024-03-11 14:30", "2024-03-11", "pass"),
        ("guojin-xinying", "redemption", "2024-03-11 10:01", "2024-03-11", "late"),
        # Two hours by the clock, and two working hours, across the midday break, a night and a holiday.
        ("gongyin-jiazhi", "expense", "2024-03-11 11:30", "2024-03-11 13:30", "pass"),
        ("gongyin-jiazhi", "expense", "2024-03-11 11:31", "2024-03-11 13:30", "late"),
        ("huaan-niannianying", "expense", "2024-03-11 11:30", "2024-03-11 13:30", "late"),
        ("huaan-niannianying", "expense", "2024-03-11 10:00", "2024-03-11 13:30", "pass"),
        ("huaan-niannianying", "expense", "2024-04-03 16:00", "2024-04-08 10:00", "pass"),
        ("huaan-niannianying", "expense", "2024-04-03 16:01", "2024-04-08 10:00", "late"),
        ("statutory", "expense", "2024-03-11 23:00", "2024-03-11", "pass"),
        ("statutory", "expense", "2024-03-11 11:00", "2024-03-11 10:00", "late"),
        ("statutory", "expense", "2024-03-12 09:00", "2024-03-11", "late"),
        ("statutory", "expense", "2024-04-03 09:00", "2024-04-04", "late"),
    ],
)
def test_each_agreement_has_its_own_cut_offs_and_lead_time(agreement, kind, received, wanted, outcome):
    terms = bundled(agreement)
    found = timing.judge(terms, CALENDAR, timing.cut_off(terms, kind), moment(received), day(wanted[:10]), wanted[11:])
    assert found.outcome == outcome


def test_an_exchange_trade_that_settles_gross_has_its_own_cut_off():
    terms = bundled("huaan-niannianying")
    assert [timing.cut_off(terms, "purchase", settles_gross=gross).time for gross in (True, False)] == [
        "14:00",
        "15:00",
    ]


@pytest.mark.parametrize(
    ("agreement", "stated", "confirmed", "is_change", "effective"),
    [
        ("huaan-niannianying", None, None, False, None),
        ("huaan-niannianying", "2024-04-01 09:00", "2024-04-03 11:00", False, "2024-04-03 11:00"),
        ("huaan-niannianying", "2024-04-09 09:00", "2024-04-03 11:00", False, "2024-04-09 09:00"),
        ("huaan-niannianying", None, "2024-04-03 11:00", True, "2024-04-08 00:00"),
        ("guojin-xinying", None, "2024-04-03 11:00", True, "2024-04-03 11:00"),
        ("fangzheng-huli", None, None, False, "2024-04-03 10:00"),
        ("fangzheng-huli", "2024-04-08 09:00", None, True, "2024-04-10 00:00"),
    ],
)
def test_a_notice_takes_effect_as_its_terms_say(agreement, stated, confirmed, is_change, effective):
    times = {"stated": stated and moment(stated), "confirmed": confirmed and moment(confirmed)}
    rule = bundled(agreement).payments.authorisation
    found = timing.takes_effect(rule, CALENDAR, sent=moment("2024-04-03 10:00"), is_change=is_change, **times)
    assert found == (effective and moment(effective))


@pytest.mark.parametrize(
    ("purpose", "kind"),
    [
        ("支付2024年3月管理费", "fee"),
        ("中债登账户管理费", "expense"),
        ("赎回款", "redemption"),
        ("网下申购缴款", "new_issue"),
        ("银行间DVP结算", "interbank"),
        ("存出定期存款", "deposit"),
        ("往来款", "payment"),
    ],
)
def test_a_purpose_tells_the_kind(purpose, kind):
    assert kinds.kind_of(purpose) == kind


def test_collateral_is_never_less_than_is_needed():
    free, closes = {"A": Decimal(100), "B": Decimal(1000), "C": Decimal(9)}, {"A": Decimal(50), "B": Decimal("3.33")}
    needed = collateral.needed(Decimal("5000.01"), Decimal(120))
    chosen = collateral.suggest(needed, free, closes)
    assert (needed, chosen) == (Decimal("6000.02"), {"A": 100, "B": 301})
    assert collateral.value(chosen, free, closes) == Decimal("6002.33")
    for wrong, cause in (({"A": 101}, "not that much"), ({"C": 1}, "no close"), ({"D": 0}, "not that much")):
        with pytest.raises(Refusal, match=cause):
            collateral.value(wrong, free, closes)


def test_collateral_is_read_line_by_line():
    assert collateral.read("608801.SH 1,000\n\n608801.sh，5") == {"608801.SH": 1005}
    for text in ("608801.SH", "608801.SH -5", "608801.SH 1.2.3"):
        with pytest.raises(Refusal):
            collateral.read(text)
