"""This app's part of the API's schema, in the words of `custody.api.shapes`."""

from custody.api.shapes import DATE, HISTORY, OBJECT, Get, Post, Record, joined, many, named, shape, such_as
from reporting.supervision.forms import DealForm
from reporting.supervision.models import Case, Consent, Letter, NameList
from reporting.supervision.selectors import IN_STATUS
from reporting.supervision.workflows.limits import LimitForm

_RESULT = shape(
    "item? subject? value:dec? status limit title clause? min:dec? max:dec? numerator:dec? denominator:dec? "
    "headroom:dec? holdings[] note?"
)
_RESULTS = many(named("LimitResult", _RESULT))
_EFFECT = joined(_RESULT, shape("value_before:dec? status_before? is_caused:bool"))
_WHAT_IF = shape("verdict shortfall:dec? based_on:date pending_deals:int", limits=many(_EFFECT))
_RULES = many(OBJECT | {"description": "A limit as the terms state it, with its `key`"})
_CASE = shape(
    "id fund title:text item? subject? clause? opened kind cure_by cured:date? value:dec? "
    "noticed_on correct_by reply_by replied_on closed_on reported_on needs_report:bool",
    Case,
    status=such_as(IN_STATUS),
    sometimes="reported_on needs_report",
)
_LETTERS = shape(letters=many(shape("kind number issued_on text document enclosure", Letter)), history=HISTORY)
CASE = Record("Case", "Breaches that the custodian has found", Case, _CASE, _LETTERS)
_EXCHANGE = "id fund kind side status sent_on first answered_on answer in_force_from"
_NOTE = shape("note document:int?", history=HISTORY)

ROUTES = {
    "api_limits": [
        Get(
            "A day's limits, by default the last",
            shape("date:date is_stale:bool", limits=_RESULTS),
            query={"date": DATE},
        )
    ],
    "api_rulebook": [Get("The limits in force", shape(agreed=_RULES, law=_RULES, manual=_RULES))],
    "api_what_if": [Post("What a deal would do to the limits. It stores nothing", DealForm, {200: _WHAT_IF})],
    "api_limit_trial": [
        Post(
            "A proposed limit on past days. It stores nothing",
            LimitForm,
            {200: shape(days=many(shape("date:date", limits=_RESULTS)))},
        )
    ],
}
RECORDS = {
    "cases": CASE,
    "complaints": Record("Complaint", "The manager's complaints of the custodian", Case, _CASE, _LETTERS),
    "lists": Record(
        "NameList",
        "Lists of counterparties, banks and related parties",
        NameList,
        shape(_EXCHANGE, NameList),
        joined(_NOTE, shape(entries=many(shape("name settlement_method?")))),
    ),
    "consents": Record(
        "Consent", "Requests for prior review", Consent, shape(f"{_EXCHANGE} subject amount last", Consent), _NOTE
    ),
}
VARYING = dict.fromkeys(
    ["funds.raise_case", "funds.complain", "cases.notify", "complaints.notify"], "reply_by correct_by"
)
