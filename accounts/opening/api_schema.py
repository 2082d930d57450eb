"""This app's part of the API's schema, in the words of `custody.api.shapes`."""

from accounts.opening.models import Account, Paper
from custody.api.shapes import HISTORY, Get, Record, many, nullable, paged, shape

_ACCOUNT = Record(
    "Account",
    "Accounts",
    Account,
    shape("id kind status institution name sub_account seals opened_on filed_on closed_on fund number:text?", Account),
    shape("missing_papers[]", documents=many(shape("id:int category title")), history=HISTORY),
)
_PAPER = Record(
    "Paper",
    "Papers in the vault",
    Paper,
    shape("id kind issuer number amount maturity status received_on moved_on fund", Paper),
    shape("place", history=HISTORY, sometimes="place history"),
)
_ITEM = shape(
    "kind naming required:bool responsible filing:bool clause:object? papers[]", account=nullable(_ACCOUNT.listed)
)
_COUNT = shape("id:int day:date note maker checker", found=many({}), missing=many({}))

ROUTES = {
    "api_checklist": [Get("The accounts that a fund needs", shape(checklist=many(_ITEM)))],
    "api_vault_counts": [paged("Counts of the vault", _COUNT)],
}
RECORDS = {"accounts": _ACCOUNT, "papers": _PAPER}
VARYING = dict.fromkeys(["accounts.open", "accounts.change"], "sub_account")
