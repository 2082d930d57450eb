"""Pure: the size of an error, the loss that it caused, and that loss's division."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from accounts.valuation.rules.comparison import ClassPair
from accounts.valuation.rules.statement import ClassFigures
from custody.core.messages import msg
from custody.core.money import ZERO, fen, round_to, total
from funds.terms import Terms

ORIGINS = {
    "calculation": msg("A mistake in the valuation"),
    "manager": msg("Wrong information from the manager"),
    "custodian": msg("Wrong information from the custodian"),
    "outside": msg("An exchange's or depository's data, or force majeure"),
}
#: Why a day's loss is divided as it is.
GROUNDS = {
    "excused": msg("Neither side could have found it"),
    "manager": msg("The manager's information was wrong"),
    "custodian": msg("The custodian's information was wrong"),
    "was_right": msg("The custodian's own figure was right"),
    "unconfirmed": msg("The custodian had not confirmed it"),
    "shared": msg("Both sides were wrong"),
}
NO_FIGURES = ClassFigures(None, None, None)


class Row(NamedTuple):
    """One class on one day. The figure is its unit NAV, or a money fund's 万份收益."""

    date: date
    share_class: str
    published: Decimal
    right: Decimal
    #: In percent of the right unit NAV, or of a money fund's net assets, half up to 4 decimals.
    size: Decimal
    #: Nothing, `report` or `announce`, from the size before rounding.
    grade: str
    fund_loss: Decimal
    holders_loss: Decimal
    ground: str
    #: What was right, so that a later error on the same day is measured from here.
    figures: ClassFigures

    @property
    def loss(self) -> Decimal:
        return self.fund_loss + self.holders_loss


class Day(NamedTuple):
    date: date
    share_class: str
    published: ClassFigures
    right: ClassFigures
    #: What the custodian's books gave when it was published.
    ours_then: ClassFigures
    was_confirmed: bool
    #: Each order that dealt at it. Units redeemed are negative.
    dealt: Sequence[Decimal]


def _figure(figures: ClassFigures) -> Decimal | None:
    return figures.unit_nav if figures.income_per_10k is None else figures.income_per_10k


def row_of(day: Day, origin: str, terms: Terms) -> Row | None:
    """None where the published figure was right. Each order's loss is rounded by itself, and none offsets another."""
    pair, published, right = ClassPair("", day.right, day.published), _figure(day.published), _figure(day.right)
    if published is None or right is None or not pair.is_in_error:
        return None
    if day.right.income_per_10k is None:
        overpaid = [fen(units * (published - right)) for units in day.dealt]
    else:
        overpaid = [fen((day.right.units or ZERO) * (right - published) / 10_000)]
    size, review = pair.deviation or ZERO, terms.review
    grade = "announce" if abs(size) >= review.announce_at else "report" if abs(size) >= review.report_at else ""
    losses = total(-each for each in overpaid if each < 0), total(each for each in overpaid if each > 0)
    ground = _ground(day, origin, terms)
    return Row(day.date, day.share_class, published, right, round_to(size, 4), grade, *losses, ground, day.right)


def _ground(day: Day, origin: str, terms: Terms) -> str:
    if origin == "outside" and terms.liability.outside_causes_excused:
        return "excused"
    if origin in ("manager", "custodian"):
        return origin
    if _figure(day.ours_then) == _figure(day.right):
        return "was_right"
    return "unconfirmed" if not day.was_confirmed and terms.liability.dissent_frees_custodian else "shared"


def share_by_fees(terms: Terms) -> Decimal | None:
    """The custodian's, in percent. None where the terms divide by fault, or a fee has no fixed rate."""
    rates = {fee.kind: fee.rate for fee in terms.fees if not fee.share_class}
    management, custody = rates.get("management"), rates.get("custody")
    if terms.liability.shared_by != "fee_rates" or not management or custody is None:
        return None
    return 100 * custody / (management + custody)


class Division(NamedTuple):
    fund_loss: Decimal
    holders_loss: Decimal
    manager: Decimal
    custodian: Decimal
    excused: Decimal
    #: The part of the fund's loss that is made good.
    owed_to_fund: Decimal


def needs_share(rows: Iterable[Row]) -> bool:
    return any(row.ground == "shared" and row.loss for row in rows)


def divide(rows: Sequence[Row], custodian_share: Decimal) -> Division:
    """The custodian's share of the shared days' total is rounded half up, and the manager has the rest."""

    def on(ground: str) -> Decimal:
        return total(row.loss for row in rows if row.ground == ground)

    fund, holders = total(row.fund_loss for row in rows), total(row.holders_loss for row in rows)
    custodian = on("custodian") + fen(on("shared") * custodian_share / 100)
    owed = total(row.fund_loss for row in rows if row.ground != "excused")
    return Division(fund, holders, fund + holders - custodian - on("excused"), custodian, on("excused"), owed)


def gravest(rows: Iterable[Row]) -> str:
    return max((row.grade for row in rows), key=("", "report", "announce").index, default="")
