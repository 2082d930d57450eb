"""Amounts and dates, as people type and paste them."""

import re
from datetime import date
from pathlib import Path

import pytest
from django.forms import Form, ValidationError
from django.template.loader import render_to_string
from django.utils import translation

from accounts.payments.forms.fields import MomentField, ticks
from custody.portal.forms import AmountField, DayField, NumberField, PercentField, WholeField

ROOT = Path(__file__).parents[3]


@pytest.fixture(autouse=True)
def in_english():
    with translation.override("en"):
        yield


@pytest.mark.parametrize(
    "text",
    ["1234.5", " 1,234.50 ", "１，２３４．５０", "1234。5", "￥1 234.50", "1234.5元", "\u200b1234.5\xa0", 1234.5],
)
def test_an_amount_in_its_usual_spellings(text):
    assert str(AmountField().clean(text)) == "1234.50"


@pytest.mark.parametrize(
    "text",
    [
        "2024-07-01",
        "2024/7/1",
        "20240701",
        "2024年7月1日",
        "2024年7月1号",
        "２０２４．７．１",
        " 2024。7。1",
        "Jul 1, 2024",
    ],
)
def test_a_date_in_its_usual_spellings(text):
    assert DayField().clean(text) == date(2024, 7, 1)


@pytest.mark.parametrize(
    ("field", "text", "value"),
    [
        (NumberField(), "123,456,789.12345678", "123456789.12345678"),
        (NumberField(), "(1,200)", "-1200"),
        (NumberField(required=False), "", "None"),
        (PercentField(), "０.６０％", "0.60"),
        (WholeField(), "１，２００", "1200"),
        (DayField(), "2999-12-31", "2999-12-31"),
        (MomentField(), "2024年7月1日9：30", "2024-07-01 09:30"),
        (MomentField(), "2024/7/1 14:30", "2024-07-01 14:30"),
        (MomentField(), "2024-07-01T06:30Z", "2024-07-01 14:30"),
    ],
)
def test_nothing_that_was_typed_is_lost(field, text, value):
    assert str(field.clean(text)) == value


@pytest.mark.parametrize(
    ("field", "text", "cause"),
    [
        (AmountField(), "1234,50", "decimal comma"),
        (AmountField(), "1.005", "more than two decimals"),
        (AmountField(), "0.10000000000000001", "more than two decimals"),
        (AmountField(), "100万", "not a number"),
        (AmountField(), "NaN", "Enter a number"),
        (AmountField(required=False), "--", "Enter a number"),
        (AmountField(), "5%", "wrong unit"),
        (PercentField(), "5元", "wrong unit"),
        (WholeField(), "1,5", "whole number"),
        (DayField(), "07/01/2024", "cannot be told apart"),
        (DayField(), "40701", "not a date"),
        (DayField(), "2024-02-30", "not a date"),
        (DayField(), "1989-12-31", "valid date"),
        (DayField(), "2024-07-01T23:00Z", "not a date"),
        (MomentField(), "07/01/2024 09:30", "cannot be told apart"),
    ],
)
def test_what_would_be_a_guess_is_refused_with_the_cause(field, text, cause):
    with pytest.raises(ValidationError, match=cause):
        field.clean(text)


@pytest.mark.parametrize(
    ("field", "text", "english", "chinese"),
    [
        (AmountField(), "1000.005", "An amount is in yuan, to the fen.", "1,000.005 超过两位小数"),
        (AmountField(), "(1200.005)", "-1,200.005 must not be negative.", "不得为负数"),
        (AmountField(), "1" + "0" * 14, "100,000,000,000,000 is too large.", "过大"),
        (AmountField(), "壹佰元整", "in figures, such as 1,234.50.", "阿拉伯数字"),
        (NumberField(decimal_places=4), "1.00005", "1.00005 has more than 4 decimals.", "超过 4 位小数"),
        (PercentField(max_value=100), "101%", "101 is too large. The most is 100.", "不得大于 100"),
        (PercentField(min_value=100), "99", "99 is too small. The least is 100.", "不得小于 100"),
        (WholeField(min_value=1), "0", "0 must be above zero.", "须大于零"),
        (WholeField(), "1.5", "with no decimals.", "整数"),
    ],
)
def test_a_figure_out_of_bounds_gets_one_cause_in_each_language(field, text, english, chinese):
    for language, cause in (("en", english), ("zh-hans", chinese)):
        with translation.override(language):
            with pytest.raises(ValidationError) as refused:
                field.clean(text)
            assert [cause in message for message in refused.value.messages] == [True]


def test_a_list_of_ticks_with_no_choices_says_so():
    for choices, is_said in (([], True), ([("a", "A")], False)):
        form = Form()
        form.fields["with"] = ticks(choices=choices)
        page = render_to_string("portal/fields.html", {"form": form})
        assert ("nothing to choose from" in page) == is_said


def test_no_form_reads_a_figure_or_a_date_in_a_way_of_its_own():
    paths = [path for name in ("custody", "funds", "accounts", "reporting") for path in (ROOT / name).rglob("*.py")]
    own = [path for path in paths if re.search(r"forms\.(Decimal|Float|Date)Field\(", path.read_text())]
    assert not own, "use the fields of custody.portal.forms"
