"""The outside sources that the books are set against."""

from typing import NamedTuple

from custody.access.roles import Role
from custody.core.messages import Message, msg


class Feed(NamedTuple):
    title: Message
    #: Whose work its breaks are, unless the fund names an owner.
    role: Role = Role.SETTLEMENT
    #: The manager sends it, within the terms' valuation lag, and is told when it is missing.
    is_managers: bool = False


BANK, RESERVE, RESERVE_MONEY = "bank", "reserve", "reserve_money"
CONFIRMATIONS, REGISTER, DIVIDENDS, NAVS = "confirmations", "register", "dividends", "navs"
MANAGER_TRADES, TRIAL_BALANCE, VAULT = "manager_trades", "trial_balance", "vault"
#: By market.
HOLDINGS = {"SH": "sh_holdings", "SZ": "sz_holdings", "IB": "ib_holdings"}
TRADES = {"SH": "sh_trades", "SZ": "sz_trades", "IB": "ib_trades"}
#: The kinds of confirmation that take units away, and the subjects of a class's two figures in the registrar's NAVs.
OUTFLOWS = ("redemption", "switch_out")
UNIT_NAV, UNITS = "unit_nav", "units"

_ACCOUNTANT = Role.FUND_ACCOUNTANT
OF_A_FUND = {
    BANK: Feed(msg("Bank statement")),
    HOLDINGS["SH"]: Feed(msg("Holdings in Shanghai")),
    TRADES["SH"]: Feed(msg("Settled trades in Shanghai")),
    HOLDINGS["SZ"]: Feed(msg("Holdings in Shenzhen")),
    TRADES["SZ"]: Feed(msg("Settled trades in Shenzhen")),
    HOLDINGS["IB"]: Feed(msg("Interbank holdings")),
    TRADES["IB"]: Feed(msg("Interbank settlements")),
    CONFIRMATIONS: Feed(msg("The registrar's confirmations"), _ACCOUNTANT, is_managers=True),
    REGISTER: Feed(msg("The registrar's balances"), _ACCOUNTANT),
    DIVIDENDS: Feed(msg("The registrar's dividends"), _ACCOUNTANT, is_managers=True),
    NAVS: Feed(msg("The registrar's NAVs"), _ACCOUNTANT, is_managers=True),
    MANAGER_TRADES: Feed(msg("The manager's trade list"), _ACCOUNTANT, is_managers=True),
    TRIAL_BALANCE: Feed(msg("The manager's trial balance"), _ACCOUNTANT, is_managers=True),
    VAULT: Feed(msg("Vault count")),
}
#: The pooled reserve is the custodian's own, and no one fund's.
OF_THE_POOL = {
    RESERVE: Feed(msg("Settlement reserve balances")),
    RESERVE_MONEY: Feed(msg("Settlement reserve movements")),
}
FEEDS = OF_A_FUND | OF_THE_POOL
#: Those that come as files of their own. The others are read from the registers and the vault's records.
WITH_FILES = [name for name in FEEDS if name not in (REGISTER, VAULT)]


def figure_name(subject: str) -> Message:
    figure, _, name = subject.partition(" ")
    if figure == UNIT_NAV:
        return msg("The unit NAV of class {name}", name=name)
    return msg("The units of class {name}", name=name)
