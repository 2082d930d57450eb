"""This app's part of the API's schema, in the words of `custody.api.shapes`."""

from accounts.reconciliation import api, feeds
from accounts.reconciliation.models import Advice, Break, Match
from custody.api.shapes import HISTORY, OBJECT, Get, Record, many, one_of, shape

_ITEMS = many(OBJECT)
_SOURCE = shape("source through:date? status matches:int breaks:int")
_ROW = shape(" ".join([*api.ROW, "file:int"]), Advice)

ROUTES = {
    "api_sources": [Get("Where a fund's outside sources stand", shape(sources=many(_SOURCE)))],
    "api_source_rows": [Get("A source's rows", _ROW, is_paged=True, path={"feed": one_of(feeds.OF_A_FUND)})],
}
RECORDS = {
    "breaks": Record(
        "Break",
        "Reconciliation breaks",
        Break,
        shape(
            "id kind date through ours theirs status explanation escalated_on closed_on "
            "fund? source:text what:text owner:text? age:int",
            Break,
        ),
        shape(our_items=_ITEMS, their_items=_ITEMS, history=HISTORY),
    ),
    "matches": Record(
        "Match",
        "Reconciliation matches",
        Match,
        shape("id rule first last ours theirs is_void fund? source:text", Match),
    ),
}
