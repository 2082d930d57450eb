"""This app's part of the API's schema, in the words of `custody.api.shapes`."""

from custody.api.shapes import ANY_FILE, PROBLEM, TEXT, Get, Record, by_name, many, paged, shape
from funds.holders.models import Delivery, Snapshot

_HOLDING = "row:int units:dec id_number? name? account? id_type? holder_type? share_class?"
_GROUP = "holders:int units:dec"
_REGISTER = shape(
    "id fund date occasion version is_superseded:bool is_disposed:bool holders:int accounts:int units:dec "
    "top_ten_percent:dec? has_names:bool has_id_numbers:bool has_few_holders:bool matches_books:bool? "
    "large_holders:int",
    Snapshot,
    classes=many(shape("class? units:dec")),
    holder_types=many(shape(f"type? {_GROUP} percent:dec?")),
    top_ten=many(shape(f"{_HOLDING} accounts:int percent:dec? is_large:bool")),
)
_DELIVERY = shape("id date name status fund approval percent:int? register:int?", Delivery, problems=many(PROBLEM))
_ARRANGEMENTS = shape(record_dates=many(shape("date:date occasion")), class_codes=by_name(TEXT))
_CHANGES = shape(groups=by_name(shape(_GROUP)), largest=many(shape("name before:dec after:dec")))

ROUTES = {
    "api_register_arrangements": [Get("A fund's record dates and class codes", _ARRANGEMENTS)],
    "api_register_changes": [Get("What changed between two registers", _CHANGES)],
    "api_register_holders": [
        paged("Holders, with ID numbers masked until `unmask`", shape(_HOLDING), q=TEXT, beside=TEXT)
    ],
    "api_register_file": [Get("A register's original file, after `unmask`", ANY_FILE)],
}
RECORDS = {
    "registers": Record("Register", "Holder registers", Snapshot, _REGISTER),
    "register-deliveries": Record("RegisterDelivery", "Registers that were sent", Delivery, _DELIVERY),
}
