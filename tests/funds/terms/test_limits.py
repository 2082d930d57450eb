"""The language of limits: what is refused, and that the bundled terms leave no item out."""

import pytest

from custody.core.messages import Refusal
from funds import terms


def with_limit(**limit):
    data = terms.bundled("statutory").model_dump(mode="json")
    sound = {"like": "leverage", "clause": "1"}
    return terms.validate(data | {"supervision": {"limits": [sound, {"like": "one_company", "clause": "2", **limit}]}})


@pytest.mark.parametrize(
    ("limit", "told"),
    [
        ({"holdings": {"ratng": {"below": "AA"}}}, ".holdings: ratng: “ratng” is unknown. Did you mean: rating"),
        ({"holdings": {"any": [{"kind": "stok"}]}}, ".holdings: any.kind: “stok” is unknown"),
        ({"holdings": {"rating": {"below": "ZZ"}}}, ".holdings: rating: “ZZ” is not a rating"),
        ({"holdings": {"life": {"above": "soon"}}}, ".holdings: life: "),
        ({"holdings": {"locked": "maybe"}}, ".holdings: locked: It must be true or false"),
        ({"holdings": {"side": "buy"}}, ": Only a deal has “side”"),
        ({"of": "equity"}, ".of: “equity” is unknown"),
        ({"max": -1}, ".max: "),
        ({"max": "NaN"}, ".max: "),
        ({"per": None, "min": 20}, ": min is above max"),
        ({"max": None}, ": A ratio needs min or max"),
        ({"of": "total_assets", "max": 101}, ": A share of a whole cannot be above 100"),
        ({"of": "tradable_shares"}, ": A share of tradable_shares needs per: issue"),
        ({"across": "manager"}, ": A limit across the manager's funds needs a base"),
        ({"when": "open", "unless": "open"}, ": when and unless leave no day"),
        ({"cure": "whenever"}, ".cure: "),
        ({"like": "one_compny"}, ": “one_compny” is unknown. Did you mean: one_company"),
    ],
)
def test_a_faulty_limit_is_refused_with_its_place(limit, told):
    with pytest.raises(Refusal) as refused:
        with_limit(**limit)
    assert f"supervision.limits.1{told}" in str(refused.value)


def test_stored_terms_do_not_depend_on_the_library():
    stored = with_limit(max=8).model_dump(mode="json")["supervision"]["limits"][1]
    assert "like" not in stored
    assert (stored["holdings"], stored["per"], stored["max"]) == ({"is": ["company_securities"]}, "issuer", "8")


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("huaan-niannianying", 18),
        ("fangzheng-huli", 9),
        ("dongfanghong-xinhe", 25),
        ("gongyin-jiazhi", 25),
        ("guojin-xinying", 20),
    ],
)
def test_every_numbered_item_is_there(name, count):
    items = {limit.item for limit in terms.bundled(name).supervision.limits} - {None}
    assert items == {str(number) for number in range(1, count + 1)}
