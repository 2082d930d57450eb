"""The terms as a form's values, and the difference that an edit makes."""

from decimal import Decimal

import pytest

from accounts.registration import terms_fields
from funds.terms import Clause, bundled, bundled_names
from funds.terms.flat import flatten, rebuild
from funds.terms.payments import BUSINESSES
from funds.terms.wording import difference

FIELDS = {name: field for _, fields, _ in terms_fields.sections() for name, field in fields.items()}
MONEY_ONLY = ("per_10k_decimals", "per_10k_rounding", "yield_decimals", "carry_forward", "amortisation")
#: Where the next choice, or one more, would not make valid terms.
OTHER = {"classes": ["A", "C=0.35", "E"], "cut_off": "14:30", "report_at": Decimal("0.3"), "category": "mixed"}
OTHER |= {"office_opens": "08:30", "office_breaks": "12:00", "office_resumes": "13:30", "office_closes": "17:30"}
OTHER |= {"top_up_days": 0, "top_up_by": "11:00", "registrar_receive_by": "14:00", "registrar_pay_by": "14:00"}
OTHER |= {f"{business}_cut_off": "13:15" for business in BUSINESSES}


def another(name, value):
    field = FIELDS[name]
    if name in OTHER or not hasattr(field, "choices"):
        return OTHER[name] if name in OTHER else 20 if value is None else value + 1
    return next(choice for text, _ in field.choices if text != "" and (choice := field.clean(text)) != value)


@pytest.mark.parametrize("name", bundled_names())
def test_saving_the_form_unchanged_changes_nothing(name):
    terms = bundled(name)
    assert rebuild(terms, flatten(terms), {}) == terms


def test_the_form_has_a_field_for_every_value():
    assert {*FIELDS, *terms_fields.parties()} == set(flatten(bundled("statutory")))


@pytest.mark.parametrize("name", FIELDS)
def test_each_field_changes_its_own_value_alone_and_shows_in_the_difference(name):
    old = bundled("guojin-xinying" if name in MONEY_ONLY else "huaan-niannianying")
    if name.startswith("register_") and name.endswith("_days"):
        old = rebuild(old, {name.removesuffix("_days"): True}, {})
    edit = {name: another(name, flatten(old)[name])}
    if name == "management_method":
        edit["management_fee"] = None
    new = rebuild(old, edit, {})
    if edit[name] is False and f"{name}_days" in FIELDS:
        edit[f"{name}_days"] = None
    assert flatten(new) == flatten(old) | edit
    assert difference(old, new)


def test_the_time_for_payment_is_shown_though_the_first_fee_states_none():
    assert flatten(bundled("gongyin-jiazhi"))["fee_payment_days"] == 5


def test_a_changed_value_cites_the_amendment_and_the_others_keep_their_clauses():
    old, amendment = bundled("huaan-niannianying"), Clause(number="补1", title="One", title_zh="一")
    new = rebuild(old, {"classes": ["A", "C=0.3", "E=0.1"], "nav_decimals": 4}, {}, amendment)
    assert [fee.clause for fee in new.fees] == [*(fee.clause for fee in old.fees), amendment]
    assert (new.precision.clause, new.review) == (amendment, old.review)
    assert [tuple(map(str, change)) for change in difference(old, new)] == [
        ("Classes", "A, C", "A, C, E"),
        ("Decimals of the unit NAV", "3 · half up", "4 · half up"),
        ("Sales service fee · E", "None", "0.10% a year · paid within 3 working days"),
    ]
