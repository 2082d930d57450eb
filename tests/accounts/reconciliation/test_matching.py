from datetime import date
from decimal import Decimal

from hypothesis import given
from hypothesis import strategies as st

from accounts.reconciliation.rules.matching import Item, match, totals


def item(key, amount, day=4, *references, **others):
    return Item(key, date(2024, 3, day), Decimal(amount), references, **others)


def pairs(ours, theirs):
    return sorted(
        (each.rule, *("".join(sorted(i.key for i in side)) for side in each[1:]))
        for each in match(ours, theirs).pairings
    )


def test_a_reference_decides_between_equal_amounts_and_reaches_across_days():
    ours = [item("a", -100, 4, "ZL1"), item("b", -100, 4, "ZL2")]
    theirs = [item("x", -100, 4, "ZL2"), item("y", -100, 20, "ZL1")]
    assert pairs(ours, theirs) == [("reference", "a", "y"), ("reference", "b", "x")]


def test_one_reference_with_two_amounts_is_a_difference_and_no_match():
    outcome = match([ours := item("a", -100, 4, "ZL1")], [theirs := item("x", -1000, 4, "ZL1")])
    assert (outcome.pairings, outcome.differing, outcome.left) == ([], [(ours, theirs)], ([], []))


def test_a_line_that_names_another_item_is_not_taken_for_its_amount():
    ours = [item("a", -100, 4, "ZL1"), item("b", -70, 4, "ZL2")]
    outcome = match(ours, [theirs := item("x", -100, 4, "ZL2")])
    assert (outcome.pairings, outcome.differing) == ([], [(ours[1], theirs)])


def test_money_that_went_to_another_account_never_matches():
    outcome = match([item("a", -100, 4, "ZL1", party="111")], [item("x", -100, 4, "ZL1", party="999")])
    assert (outcome.pairings, len(outcome.differing)) == ([], 1)


def test_amount_and_date_come_next_and_then_a_few_days_later():
    ours = [item("a", -100, late=5), item("b", 70, late=5), item("c", 30, late=1)]
    theirs = [item("x", -100), item("y", 70, 6), item("z", 30, 6)]
    assert pairs(ours, theirs) == [("amount", "a", "x"), ("near", "b", "y")]


def test_equal_candidates_are_left_for_a_person():
    for theirs in ([item("x", -100)], [item("x", -100, 5)]):
        outcome = match([item("a", -100, late=5), item("b", -100, late=5)], theirs)
        assert (outcome.pairings, outcome.contested) == ([], ({"a", "b"}, {"x"}))


def test_equal_items_match_as_a_set_when_both_sides_have_as_many():
    assert pairs([item("a", -100), item("b", -100)], [item("x", -100), item("y", -100)]) == [("amount", "ab", "xy")]


def test_the_other_partys_account_tells_equal_amounts_apart():
    ours = [item("a", -100, party="111"), item("b", -100, party="222")]
    assert pairs(ours, [item("x", -100, party="222")]) == [("amount", "b", "x")]


def test_one_line_may_net_several_items_and_one_item_come_in_several_lines():
    ours = [item("a", -100), item("b", 30), item("c", 7), item("d", 500, 5)]
    theirs = [item("x", -70), item("y", 200, 5), item("z", 300, 5)]
    assert pairs(ours, theirs) == [("many", "ab", "x"), ("many", "d", "yz")]


def test_two_ways_to_make_a_sum_are_no_match():
    outcome = match([item("a", 10), item("b", 40), item("c", 20), item("d", 30)], [item("x", 50)])
    assert (outcome.pairings, outcome.contested[1]) == ([], {"x"})


def test_fills_of_one_security_match_by_their_totals():
    def fill(key, quantity):
        return item(key, -10 * quantity, subject="608801.SH", quantity=Decimal(quantity))

    assert pairs([fill("a", 100), fill("b", 400)], [fill("x", 200), fill("y", 300)]) == [("totals", "ab", "xy")]


def sides(prefix):
    drawn = st.tuples(st.integers(-4, 4).filter(bool), st.integers(4, 6), st.sampled_from([(), (), ("R1",), ("R2",)]))
    return st.lists(drawn, max_size=7).map(
        lambda found: [item(f"{prefix}{n}", size, day, *names, late=1) for n, (size, day, names) in enumerate(found)]
    )


@given(sides("a"), sides("x"), st.randoms())
def test_matches_balance_use_each_item_once_and_owe_nothing_to_order(ours, theirs, random):
    outcome = match(ours, theirs)
    assert all(totals(each.ours) == totals(each.theirs) for each in outcome.pairings)
    for side, given_items in enumerate((ours, theirs)):
        matched = [one for each in outcome.pairings for one in each[side + 1]]
        assert sorted([*matched, *outcome.left[side], *(pair[side] for pair in outcome.differing)]) == given_items
    assert pairs(random.sample(ours, len(ours)), random.sample(theirs, len(theirs))) == pairs(ours, theirs)
