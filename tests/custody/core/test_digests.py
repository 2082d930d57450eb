from datetime import date
from decimal import Decimal

from hypothesis import example, given, settings
from hypothesis import strategies as st

from custody.core.digests import canonical, canonical_plain, jsonable
from custody.core.messages import msg


def test_the_canonical_spelling_is_the_one_that_stored_hashes_rest_on():
    data = {"乙": (Decimal("1E+3"), Decimal("0E-8"), Decimal("-0.10")), "a": [date(2024, 3, 1), None, msg("File")]}
    assert canonical(data) == (
        '{"a":["2024-03-01",null,{"template":"File","values":{}}],"乙":["1000","0.00000000","-0.10"]}'
    )


@settings(derandomize=True, database=None, deadline=None)
@given(st.integers(), st.integers(-30, 30))
def test_a_decimal_is_spelt_in_full_whatever_its_exponent(digits, exponent):
    number = Decimal(f"{digits}E{exponent}")
    assert jsonable({1: (number,)}) == {"1": [f"{number:f}"]}


_DECIMALS = st.builds(lambda digits, exponent: Decimal(f"{digits}E{exponent}"), st.integers(), st.integers(-12, 3))
_PLAIN = st.recursive(
    st.none() | st.booleans() | st.integers() | st.text() | st.dates() | _DECIMALS,
    lambda inner: st.lists(inner) | st.tuples(inner, inner) | st.dictionaries(st.text(), inner),
    max_leaves=8,
)


@settings(derandomize=True, database=None, deadline=None, max_examples=300)
@given(_PLAIN)
@example({"\U00020000": 1, "\uffff": 2, "a": "".join(map(chr, range(0x100))) + "\u2028"})
@example([Decimal("0E-8"), Decimal("-0.00"), 2**70])
def test_the_fast_spelling_of_plain_data_is_the_canonical_one(data):
    assert canonical_plain(data) == canonical(data)
