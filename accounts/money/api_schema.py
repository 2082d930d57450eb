"""This app's part of the API's schema, in the words of `custody.api.shapes`."""

from accounts.money.models import Allocation
from custody.api.shapes import Record, many, shape

_TOTAL = shape("share_class accounts:int units:dec booked_units:dec income:dec booked_income:dec")

RECORDS = {
    "allocations": Record(
        "Allocation",
        "A money fund's allocations to holders",
        Allocation,
        shape("id:int fund date:date agrees:bool replayed:bool wrong_count:int", totals=many(_TOTAL)),
        shape(wrong=many(shape("row:int units:dec allocated:dec share:dec"))),
    ),
}
