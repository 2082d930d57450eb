"""This app's part of the API's schema, in the words of `custody.api.shapes`."""

from custody.api.shapes import HISTORY, Record, many, nullable, shape
from reporting.naverrors.models import NavError
from reporting.periodic.api_schema import ISSUE

_DAY = shape("date:date share_class published:dec right:dec size:dec grade fund_loss:dec holders_loss:dec ground")
_DIVISION = shape("fund_loss:dec holders_loss:dec manager:dec custodian:dec excused:dec owed_to_fund:dec")

RECORDS = {
    "nav-errors": Record(
        "NavError",
        "NAVs that were published wrong",
        NavError,
        shape("id reference status first last found_on origin cause fund", NavError),
        shape(
            "assessed_on agreed_on reported_on announced_on settled_on",
            NavError,
            days=many(_DAY),
            division=nullable(_DIVISION),
            issued=many(ISSUE.listed),
            history=HISTORY,
        ),
    ),
}
VARYING = {"nav-errors.assess": "share"}
