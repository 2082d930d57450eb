"""This app's part of the API's schema, in the words of `custody.api.shapes`."""

from custody.api.shapes import Get, Record, many, shape
from funds.registry.models import Mandate

_VERSION = shape("number:int effective:date? terms:object changes[] document:int?")
_TERMS = shape(versions=many(_VERSION), open_periods=many(shape("id:int first:date last:date")))

ROUTES = {
    "api_terms": [Get("Every version of a fund's terms", _TERMS)],
    "api_terms_file": [Get("One version of the terms, as YAML", ("application/yaml",))],
}
RECORDS = {
    "funds": Record(
        "Fund", "Funds", Mandate, shape("code name stage effective:date? custodian key custody_ended:date?")
    ),
}
