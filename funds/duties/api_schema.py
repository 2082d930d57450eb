"""This app's part of the API's schema, in the words of `custody.api.shapes`."""

from custody.access.api_schema import APPROVAL
from custody.api.shapes import Get, Record, filters, many, named, paged, shape, such_as
from funds.duties import api
from funds.duties.models import Duty, Notice

NOTICE = named("Notice", shape("id link is_alarm raised_at cleared_at message:text", Notice))
DUTY = Record(
    "Duty",
    "Duties",
    Duty,
    shape(
        "id kind period party due is_provisional done_on arises moved_from fund title:text clause:text?",
        Duty,
        status=such_as(["open", "overdue", "done", "waived", "lapsed"]),
    ),
)

ROUTES = {
    "api_notices": [paged("Notices and alarms", NOTICE, **filters(Notice, api.FILTERS))],
    "api_today": [
        Get("The caller's work today", shape(duties=many(DUTY.listed), approvals=many(APPROVAL), alarms=many(NOTICE)))
    ],
    "api_duty_feed": [Get("Duties, as iCalendar", ("text/calendar",))],
}
RECORDS = {"duties": DUTY}
