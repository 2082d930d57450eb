"""The words that a limit may use: attributes of a holding or a deal, groupings, bases, and a fund's traits."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

from custody.core.kinds import KINDS
from custody.core.messages import Message, msg, verbatim
from custody.core.securities import MARKETS

CONSENTS = {
    "related_party": msg("A deal in a related party's securities"),
    "weak_bank": msg("A deposit with a bank rated below AA+"),
    "restricted_security": msg("A restricted security"),
    "private_bond": msg("A small firm's private bond"),
}


class Attribute(NamedTuple):
    type: Literal["choice", "flag", "number", "rating", "span"]
    label: Message
    choices: Mapping[str, Message] = {}
    #: Whether only a deal has it.
    of_deals: bool = False


ATTRIBUTES = {
    "kind": Attribute("choice", msg("kind"), KINDS),
    "market": Attribute("choice", msg("market"), {market: verbatim(market) for market in MARKETS}),
    "issuer_rating": Attribute("rating", msg("issuer's rating")),
    "rating": Attribute("rating", msg("security's rating")),
    "rating_waived": Attribute("flag", msg("excused from rating")),
    "remaining": Attribute("span", msg("time to maturity, reset or put")),
    "life": Attribute("span", msg("time to maturity")),
    "term": Attribute("span", msg("whole term")),
    "age": Attribute("span", msg("time since launch")),
    "tradable_for": Attribute("span", msg("time since it could be traded")),
    "outlasts_closed_period": Attribute("flag", msg("matures after the closed period")),
    "fund_net_assets": Attribute("number", msg("held fund's net assets")),
    "contract_stock_floor": Attribute("number", msg("least % of stock by its contract")),
    "recent_stock_share": Attribute("number", msg("least % of stock in its last four quarters")),
    "overseas": Attribute("flag", msg("QDII or mutual-recognition fund")),
    "structured": Attribute("flag", msg("structured or derivative-like fund")),
    "restricted_fund": Attribute("flag", msg("closed or periodic-open fund")),
    "suspended": Attribute("flag", msg("suspended from trading")),
    "locked": Attribute("flag", msg("locked up")),
    "defaulted": Attribute("flag", msg("in default")),
    "converted": Attribute("flag", msg("obtained by conversion")),
    "floating": Attribute("flag", msg("floating rate")),
    "withdrawable": Attribute("flag", msg("may be withdrawn early")),
    "custodian_bank": Attribute("flag", msg("bank licensed as a fund custodian")),
    "distributor_bank": Attribute("flag", msg("bank licensed for fund sales and QFII custody")),
    "related": Attribute("flag", msg("issued or underwritten by a related party")),
    "side": Attribute("choice", msg("side"), {"buy": msg("Purchase"), "sell": msg("Sale")}, True),
    "in_pool": Attribute("flag", msg("in the securities pool"), of_deals=True),
    "bank_listed": Attribute("flag", msg("bank on the list"), of_deals=True),
    "counterparty_listed": Attribute("flag", msg("counterparty on the list"), of_deals=True),
    "settles_as_listed": Attribute("flag", msg("settled by the listed method"), of_deals=True),
    "consent": Attribute("choice", msg("custodian's consent"), CONSENTS, True),
}

Grouping = Literal["issuer", "security", "issue"]
GROUPINGS: dict[Grouping, Message] = {
    "issuer": msg("each issuer, originator or bank"),
    "security": msg("each security"),
    "issue": msg("each issue (a company's stock as one)"),
}


class Base(NamedTuple):
    """What a ratio is measured against."""

    label: Message
    #: The groupings that it fits. A base of the fund's own fits any, or none.
    per: tuple[Grouping, ...] = ()
    #: What is added up above the line.
    counts: Literal["value", "quantity", "face"] = "value"


BASES = {
    "net_assets": Base(msg("net assets")),
    "total_assets": Base(msg("total assets")),
    "stock_assets": Base(msg("the stock held")),
    "issue_size": Base(msg("the size of the issue"), ("security", "issue"), "quantity"),
    "tradable_shares": Base(msg("the company's tradable shares"), ("issue",), "quantity"),
    "fund_net_assets": Base(msg("the held fund's net assets"), ("security",)),
    "originator_total": Base(msg("all that the originator has outstanding"), ("issuer",), "face"),
    "bank_net_assets": Base(msg("the bank's net assets"), ("issuer",)),
}

#: What a fund is on a day.
PASSING_TRAITS = {
    "open": msg("open for dealing"),
    "closed": msg("in a closed period"),
    "near_open": msg("in or around an open period"),
    "large_redemption": msg("meeting a large redemption"),
    "run_of_redemptions": msg("redeemed by 20% in three trading days, or by 30% in five"),
}
TRAITS = PASSING_TRAITS | {
    "stock": msg("a stock fund"),
    "mixed": msg("a mixed fund"),
    "bond": msg("a bond fund"),
    "money": msg("a money fund"),
    "fund_of_funds": msg("a fund of funds"),
    "periodic_open": msg("a periodic-open fund"),
    "index_fund": msg("a full index tracker"),
    "etf_feeder": msg("an ETF feeder"),
}
