"""This app's part of the API's schema, in the words of `custody.api.shapes`."""

from accounts.books.models import Measure
from custody.api.shapes import HISTORY, Record, shape

RECORDS = {
    "measures": Record(
        "Measure",
        "Measures in the books",
        Measure,
        shape("id reference kind status reason ended fund stated:object", Measure),
        shape("document:int?", history=HISTORY),
    ),
}
