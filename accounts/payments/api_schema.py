"""This app's part of the API's schema, in the words of `custody.api.shapes`."""

from accounts.payments import checks, printing
from accounts.payments.models import Authorisation, Instruction, Shortfall, Signatory
from accounts.payments.models.instructions import CONTENT
from custody.api.shapes import (
    ANY_FILE,
    DATE,
    DECIMAL,
    HISTORY,
    MOMENT,
    PDF,
    Get,
    Record,
    by_name,
    many,
    nullable,
    one_of,
    shape,
)

_STATED = " ".join(f"{name}?" for name in CONTENT)
INSTRUCTION = Record(
    "Instruction",
    "Payment instructions",
    Instruction,
    shape(f"id status channel arrived_at received_at is_late:bool executed_on fund {_STATED}", Instruction),
    shape(
        "payment_file:int?",
        checks=many(shape("check outcome reason clause?")),
        progress=many(shape("status at:time reason?")),
        documents=many(shape("id:int title")),
        pays=many(shape("kind reference amount:dec")),
        history=HISTORY,
        sometimes="pays payment_file history",
    ),
)
_AUTHORISATION = Record(
    "Authorisation",
    "Notices of who may send and sign instructions",
    Authorisation,
    shape("id reference status stated_at sent_at confirmed_at original_received_on", Authorisation),
    shape(
        effective_at=by_name(nullable(MOMENT)),
        people=nullable(many(shape("person funds:text[] may_send may_sign kinds limit specimen_id", Signatory))),
    ),
)
_SHORTFALL = shape(
    "id kind reference trade_date status amount quantity due_at collateral fund security? ended_on", Shortfall
)
_SETTLEMENT = shape(
    "balance:dec reserved:dec for_exchanges:dec free:dec",
    forecast=many(shape("day:date opening:dec closing:dec", moves=by_name(DECIMAL))),
    movements=many(
        shape("key channel day:date amount:dec references[] counterparty status due_at:time? instruction:int?")
    ),
    minimums=many(shape("account balance:dec minimum:dec? lacking:dec?")),
)
_FEE = shape("period fee is_complete:bool accrued:dec? unpaid:dec? class? due:date? instruction:int? proposal:object?")
_DEPOSIT = shape(
    "reference counterparty principal:dec start_date:date maturity_date:date status agreement:int? certificate:int?",
    statements=by_name(nullable(DECIMAL)),
)

ROUTES = {
    "api_settlement": [Get("A fund's money and its forecast", _SETTLEMENT, query={"first": DATE, "last": DATE})],
    "api_fees": [Get("Fees to be paid", shape(fees=many(_FEE)))],
    "api_deposits": [Get("Term deposits", shape(deposits=many(_DEPOSIT)))],
    "api_payees": [Get("Designated accounts", shape(payees=many(shape("purpose name number bank effective:date"))))],
    "api_instruction_print": [
        Get("An instruction or its receipt, printed", PDF, path={"sheet": one_of(printing.SHEETS)})
    ],
    "api_authorisation_paper": [Get("A paper of an authorisation notice", ANY_FILE)],
}
RECORDS = {
    "instructions": INSTRUCTION,
    "authorisations": _AUTHORISATION,
    "shortfalls": Record("Shortfall", "Overdrafts and oversales", Shortfall, _SHORTFALL),
}
VARYING = {
    "funds.key_in_instruction": " ".join(checks.ELEMENTS),
    "instructions.check": "sender signer seal_matches",
}
