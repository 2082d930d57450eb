"""Daily fees, each day rounded on its own."""

import re
from decimal import Decimal
from functools import lru_cache

from accounts.books.engine.chart import COST, GAIN, Key
from accounts.books.engine.ledger import Ledger
from accounts.books.engine.records import Line
from custody.core.dates import days_in_year
from custody.core.messages import msg
from custody.core.money import ZERO, fen
from custody.core.securities import AssetClass
from custody.core.text import fold
from funds.terms import Fee

#: The expense and the payable.
ACCOUNTS = {"management": ("6403", "2206"), "custody": ("6404", "2207"), "sales_service": ("6406", "2208")}


def accrue(ledger: Ledger) -> None:
    if not ledger.inputs.effective < ledger.today <= ledger.inputs.ended:
        return
    for fee in ledger.inputs.terms_on(ledger.today).fees:
        if fee.method == "unstated":
            ledger.problems["fee"] = msg("The terms give no management fee. Supply it on the fund's terms page.")
        elif fee.rate is not None:
            amount = fen(max(_base(ledger, fee), ZERO) * fee.rate / (100 * days_in_year(ledger.today.year)))
            expense, payable = (Key(account, "", fee.share_class or "") for account in ACCOUNTS[fee.kind])
            ledger.post("fee", fee.clause.number if fee.clause else "", [Line(expense, amount)], payable)


def _base(ledger: Ledger, fee: Fee) -> Decimal:
    before = ledger.before
    if fee.share_class:
        return before.classes[fee.share_class].net_assets if fee.share_class in before.classes else ZERO
    return before.net_assets - (_own_funds(ledger, fee) if fee.excludes else ZERO)


def _own_funds(ledger: Ledger, fee: Fee) -> Decimal:
    inputs, value = ledger.inputs, ZERO
    for code in ledger.before.holdings:
        fund = inputs.securities[code]
        if fund.asset_class != AssetClass.FUND:
            continue
        managed = fee.excludes == "own_managed"
        theirs, ours = (fund.fund_manager, inputs.manager) if managed else (fund.fund_custodian, inputs.custodian)
        if not theirs:
            ledger.problems["party", code] = msg(
                "The fees depend on who manages and who holds the fund {code}. Load its 基金管理人 and 基金托管人.",
                code=code,
            )
        elif _company(theirs) == _company(ours):
            value += sum(ledger.before.balances.get(fund.key(detail), ZERO) for detail in (COST, GAIN))
    return value


@lru_cache(maxsize=1024)
def _company(name: str) -> str:
    """中信银行 and 中信银行股份有限公司 are one company, and so are 华安基金 and 华安基金管理有限公司."""
    return re.sub(r"(管理)?(股份)?(有限)?(责任)?(公司)?$", "", fold(name))
