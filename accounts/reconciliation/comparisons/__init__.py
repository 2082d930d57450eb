"""For each source: what of the books it is set against, and on which days it is expected."""

from accounts.reconciliation import feeds
from accounts.reconciliation.comparisons import bank, holdings, pool, registrar, trades, trial_balance, vault
from accounts.reconciliation.comparisons.base import Comparison

COMPARISONS: dict[str, type[Comparison]] = {
    feeds.BANK: bank.Bank,
    **dict.fromkeys(feeds.HOLDINGS.values(), holdings.Holdings),
    feeds.TRADES["SH"]: trades.Cleared,
    feeds.TRADES["SZ"]: trades.Cleared,
    feeds.TRADES["IB"]: trades.Interbank,
    feeds.CONFIRMATIONS: registrar.Confirmations,
    feeds.REGISTER: registrar.Register,
    feeds.DIVIDENDS: registrar.Dividends,
    feeds.NAVS: registrar.Navs,
    feeds.MANAGER_TRADES: trades.ManagersTrades,
    feeds.TRIAL_BALANCE: trial_balance.TrialBalance,
    feeds.VAULT: vault.Vault,
    feeds.RESERVE: pool.ReserveBalances,
    feeds.RESERVE_MONEY: pool.ReserveMoney,
}
