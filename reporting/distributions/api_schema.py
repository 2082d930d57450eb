"""This app's part of the API's schema, in the words of `custody.api.shapes`."""

from custody.api.shapes import DECIMAL, HISTORY, Record, by_name, many, nullable, shape
from reporting.distributions.models import Distribution
from reporting.periodic.api_schema import ISSUE

_CLASS = shape(
    "class entitled_units:dec? amount:dec? stated_profit:dec? cash:dec? reinvested:dec? units:dec? paid:dec?"
)

RECORDS = {
    "distributions": Record(
        "Distribution",
        "Distributions of profit",
        Distribution,
        shape(
            "id reference status base_date record_date ex_date pay_date priced_on fund",
            Distribution,
            per_ten=by_name(DECIMAL),
        ),
        shape(
            "received_on reviewed_on filed_on announced_on allotted_on units_from problems[] waiting_result:object? "
            "paid_on:date? register:int?",
            Distribution,
            checks=nullable(many(shape("name verdict rule class? clause?", planned={}, bound={}))),
            classes=many(_CLASS),
            issued=many(ISSUE.listed),
            history=HISTORY,
        ),
    ),
}
