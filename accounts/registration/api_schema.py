"""This app's part of the API's schema, in the words of `custody.api.shapes`."""

from accounts.registration.models import Application
from custody.access.models import Organisation
from custody.api.shapes import ANY_FILE, HISTORY, Get, Record, many, shape

ROUTES = {
    "api_enclosure": [Get("A file that an application encloses", ANY_FILE)],
    "api_launch": [Get("Where a fund's launch stands", shape("stage obstacles[]", history=HISTORY))],
}
RECORDS = {
    "organisations": Record(
        "Organisation",
        "The caller's organisation",
        Organisation,
        shape("id name side", Organisation),
        shape(custodians=many(shape("id:int name")), sometimes="custodians"),
    ),
    "applications": Record(
        "Application",
        "Applications for custody",
        Application,
        shape("id status code name planned_effective is_sponsored manager:text custodian:text", Application),
        shape("terms:object? draft:object?", enclosures=many(shape("id:int category name sha256")), history=HISTORY),
    ),
}
VARYING = {
    "funds.report": "sponsor_amount sponsor_years",
    "funds.amend": "effective",
    "funds.import_terms": "effective",
}
