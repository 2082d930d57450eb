"""This app's part of the API's schema, in the words of `custody.api.shapes`."""

from custody.access import api
from custody.access.models import Approval
from custody.api.shapes import (
    BOOLEAN,
    FACTS,
    TEXT,
    Get,
    Post,
    filters,
    joined,
    many,
    named,
    nullable,
    one_of,
    paged,
    shape,
)

_APPROVAL = shape(
    "id action title headings[] digest maker:text decision? checker:text? remark",
    Approval,
    facts=FACTS,
    rows=many(many(nullable(TEXT))),
)
APPROVAL = named("Approval", _APPROVAL)
_WARNINGS = many(TEXT) | {"description": "What to know before it is approved, such as a day of payment that has passed"}
ASKED = named("Asked", shape(approval=APPROVAL, warnings=_WARNINGS, sometimes="warnings"))
_CREATED = nullable(shape("list", key={"type": ["integer", "string"]})) | {"description": "The record that it made"}
_DECIDED = named("ApprovalRecord", joined(_APPROVAL, shape(warnings=_WARNINGS, created=_CREATED)))
_DECISION = shape(
    decision=one_of(["approve", "return", "withdraw"]),
    digest=TEXT | {"description": "To approve: that of the request as it was read"},
    remark=TEXT | {"description": "Needed to return"},
    code=TEXT | {"description": "To approve with a token: a code from its owner's authenticator"},
    sometimes="digest remark code",
)
_ME = shape(
    "username name roles[]",
    organisation=shape("id:int name side"),
    token=nullable(shape("name scopes[] expires_at:time")),
)

ROUTES = {
    "api_me": [Get("The caller, and its token", _ME)],
    "api_approvals": [
        paged(
            "Requests for approval",
            APPROVAL,
            **filters(Approval, api.FILTERS),
            awaiting=BOOLEAN | {"description": "Only those that the caller can decide"},
        )
    ],
    "api_approval": [Get("One request", _DECIDED), Post("Decide a request", _DECISION, {200: _DECIDED})],
}
