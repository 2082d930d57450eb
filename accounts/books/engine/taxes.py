"""Tax withheld at source, and VAT with its surcharges. A fund with no rates is charged nothing."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from accounts.books.engine.chart import COUPON, DISPOSAL, INTEREST, SURCHARGE, VAT, Key
from accounts.books.engine.ledger import Ledger
from accounts.books.engine.measures import Tax
from accounts.books.engine.records import Entry, Line, Security
from custody.core.kinds import kinds_of
from custody.core.money import ZERO, fen, total
from custody.core.securities import AssetClass, market_of

_PLACEMENTS = {"1002": "deposit", "1202": "reverse_repo"}
#: In `State.memos`: the month's taxable gains with any loss brought forward, and the VAT charged on them.
_GAINS, _CHARGED = "taxable_gains", "vat_on_gains"


def _is_among(security: Security, kinds: Sequence[str]) -> bool:
    """A category that names no one kind, such as 债券, counts only if every kind that it may be is listed."""
    return kinds_of(security.asset_class, security.category) <= set(kinds)


def interest_kept(tax: Tax | None, bond: Security) -> Decimal:
    """The share of a coupon that reaches the fund. Nothing is withheld in the interbank market."""
    if tax and market_of(bond.code) != "IB" and _is_among(bond, tax.withheld_on):
        return 1 - tax.withheld_interest / 100
    return Decimal(1)


def dividend_kept(tax: Tax | None, security: Security) -> Decimal:
    if tax is None or security.asset_class != AssetClass.STOCK:
        return Decimal(1)
    return 1 - (tax.withheld_hk_dividends if market_of(security.code) == "HK" else tax.withheld_dividends) / 100


def _vat_in(amount: Decimal, tax: Tax) -> Decimal:
    """The amount includes it."""
    return fen(fen(amount / (1 + tax.vat / 100)) * tax.vat / 100)


def _has_taxed_interest(tax: Tax, bond: Security) -> bool:
    is_new = bool(tax.new_from and bond.start_date and bond.start_date >= tax.new_from)
    return _is_among(bond, [*tax.vat_on_interest, *(tax.vat_on_new if is_new else ())])


def _security_in(ledger: Ledger, entry: Entry) -> Security | None:
    """The one that leaves comes first in an entry."""
    codes = [*(line.key.subject for line in entry.lines if line.key.is_holding), entry.reference]
    return ledger.inputs.securities.get(codes[0])


def _bond_interest(ledger: Ledger, entries: Sequence[Entry]) -> Iterator[tuple[Security, Decimal]]:
    """The valuation's own entries have no reference, and a line for each bond."""
    for entry in entries:
        if entry.kind in ("interest", "amortisation") and not entry.reference:
            held = (line for line in entry.lines if line.key.is_holding)
            yield from ((ledger.inputs.securities[line.key.subject], line.amount) for line in held)
        elif entry.kind == "coupon" and (bond := _security_in(ledger, entry)):
            yield bond, -total(line.amount for line in entry.lines if line.key == COUPON)


def _on_gains(ledger: Ledger, tax: Tax, entries: Sequence[Entry]) -> Decimal:
    """On the month's total so far, so a later loss takes back what an earlier gain was charged."""
    sales = ((entry, line) for entry in entries for line in entry.lines if line.key == DISPOSAL)
    gains = ledger.memos.get(_GAINS, ZERO) - total(
        line.amount for entry, line in sales if (s := _security_in(ledger, entry)) and _is_among(s, tax.vat_on_gains)
    )
    owed, charged = max(_vat_in(gains, tax), ZERO), ledger.memos.get(_CHARGED, ZERO)
    ledger.memos |= {_GAINS: gains, _CHARGED: owed}
    return owed - charged


def accrue_vat(ledger: Ledger) -> None:
    """On what has been booked since it was last accrued, at today's rates."""
    entries, ledger.taxed = ledger.entries[ledger.taxed :], len(ledger.entries)
    if (tax := ledger.tax) is None or not tax.vat:
        return
    of_bonds = total(amount for bond, amount in _bond_interest(ledger, entries) if _has_taxed_interest(tax, bond))
    accrued = (line for entry in entries if entry.kind == "interest" for line in entry.lines)
    of_loans = total(
        n.amount for n in accrued if n.key.detail == INTEREST and _PLACEMENTS.get(n.key.account) in tax.vat_on_interest
    )
    lines = [
        Line(Key("6111", VAT), _vat_in(of_bonds, tax) + _on_gains(ledger, tax, entries)),
        Line(Key("6011", VAT), _vat_in(of_loans, tax)),
    ]
    surcharge = fen(total(line.amount for line in lines) * tax.surcharge / 100)
    ledger.post("tax", tax.reference, lines, Key("2221", VAT))
    ledger.post("tax", tax.reference, [Line(Key("6802"), surcharge)], Key("2221", SURCHARGE))


def close_month(ledger: Ledger, ends: date) -> None:
    """A net loss on sales is set against the next month's gains, but not against the next year's."""
    ledger.memos.pop(_CHARGED, None)
    if (gains := ledger.memos.pop(_GAINS, ZERO)) < 0 and ends.month < 12:
        ledger.memos[_GAINS] = gains
