"""Why a row was not judged, and what to load so that it can be."""

from collections.abc import Iterable
from typing import Any

from custody.core.messages import Message, msg
from custody.formats.facts import COLUMNS, OF_PARTIES
from funds.terms.limits.vocabulary import ATTRIBUTES
from reporting.supervision.rules.results import STATUSES, Heading, Result, Row, each_row

BUILD_UP, NOT_BINDING, NO_BASE, WAITING, NO_DEALS = "build_up", "not_binding", "no_base", "waiting", "no_deals"

_FIXED = {
    BUILD_UP: msg("The fund is in its build-up period."),
    NOT_BINDING: msg("The limit does not bind the fund on this day."),
    NO_BASE: msg("The fund's assets are zero or negative, so there is no ratio."),
    WAITING: msg("It needs all of the manager's funds to have closed this day."),
    NO_DEALS: msg("It needs the day's trades, which a valuation table does not show."),
    "top_ten": msg("The manager has to report the top ten holders' share."),
    "shadow_price": msg("It needs the shadow prices of a closed trading day."),
    "kind": msg("Load a securities file with a more exact 证券类别, such as 国债 or 股票型基金."),
    "market": msg("The security's code needs its market."),
    "outlasts_closed_period": msg("Load the bond's 到期日, and add the fund's next open period."),
    "related": msg("Both sides' lists of related parties are needed, and the security's 发行人."),
    "in_pool": msg("The manager has to send its securities pool."),
    "bank_listed": msg("The manager has to send its list of deposit banks."),
    "counterparty_listed": msg("The manager's list of counterparties is needed, and the deal's 交易对手."),
    "settles_as_listed": msg("The list of counterparties is needed, and the deal's 交易对手 and 结算方式."),
}
_HEADINGS = {name: column.heading for name, column in COLUMNS.items()}
_HEADINGS |= {"issuer": "发行人", "remaining": "到期日", "life": "到期日", "term": "起息日、到期日"}
_HEADINGS |= {"age": _HEADINGS["inception"], "tradable_for": _HEADINGS["tradable_from"]}
_HEADINGS |= {"rating_waived": _HEADINGS["rating"]}


def explain(names: Iterable[str]) -> list[Message]:
    names = list(names)
    of_parties = {column.name for column in OF_PARTIES}
    told = [_FIXED[name] for name in names if name in _FIXED]
    loadable = [name for name in names if name not in _FIXED]
    if columns := sorted({_heading(name) for name in loadable if name not in of_parties}):
        told.append(msg("Load {columns} in a securities file or a file of facts.", columns="、".join(columns)))
    if columns := sorted({_heading(name) for name in loadable if name in of_parties}):
        told.append(msg("Load the institution's {columns} in a file of facts.", columns="、".join(columns)))
    return told


def _heading(name: str) -> str:
    return _HEADINGS.get(name) or str(ATTRIBUTES[name].label)


def note(row: Row) -> str:
    return " ".join(map(str, explain(row.notes)))


def row_data(heading: Heading, row: Row) -> dict[str, Any]:
    """As commands and the API give it."""
    return {
        "item": heading.item,
        "subject": row.subject or None,
        "value": row.value,
        "status": row.status,
        "limit": heading.key,
        "title": str(heading.name),
        "clause": heading.citation,
        "min": heading.min,
        "max": heading.max,
        "numerator": row.numerator,
        "denominator": row.denominator,
        "headroom": heading.headroom(row),
        "holdings": list(row.codes),
        "note": note(row) or None,
    }


def data(results: Iterable[Result]) -> list[dict[str, Any]]:
    return [row_data(heading, row) for heading, row in each_row(results)]


def table(rows: Iterable[dict[str, Any]]) -> tuple[list[Message], list[list[object]]]:
    """The headings and cells of `data`, for a command's reader."""
    headings = [msg("Item"), msg("Limit"), msg("Subject"), msg("Value, % or days"), msg("Status"), msg("Note")]
    return headings, [[r["item"], r["title"], r["subject"], r["value"], STATUSES[r["status"]], r["note"]] for r in rows]
