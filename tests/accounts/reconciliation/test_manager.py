from collections import defaultdict
from decimal import Decimal

from accounts.books.models import Trade
from tests.world import TRADES


def send(office, content, **options):
    return office.load(content, office.house.sender, fund=office.mandate, **options)


def trial_balance(office, **changes):
    found = defaultdict(Decimal, {name.lstrip("_"): Decimal(amount) for name, amount in changes.items()})
    for key, amount in office.house.state("2024-03-08").balances.items():
        found[key.account] += amount
    rows = [f"{account},{max(amount, 0)},{max(-amount, 0)}" for account, amount in found.items()]
    return "\n".join(["日期：2024-03-08", "科目代码,期末借方余额,期末贷方余额", *rows, ""])


def test_the_trade_list_is_compared_and_a_later_one_replaces_it(office):
    send(office, TRADES.replace("500000,", "400000,").replace("18900.00", "18000.00"), is_trade_list=True)
    assert office.breaks("manager_trades") == [("differs", -5000000, -4000000), ("differs", -3018900, -3018000)]
    send(office, TRADES, is_trade_list=True)
    assert (office.rules("manager_trades"), office.breaks("manager_trades")) == (["reference"] * 2, [])
    assert Trade.objects.count() == 2


def test_a_trade_that_the_list_leaves_out_is_a_break(office):
    send(office, TRADES.rpartition("T2")[0], is_trade_list=True)
    assert office.breaks("manager_trades") == [("only_ours", -3000000, None)]


def test_the_trial_balance_is_compared_account_by_account(office):
    send(office, trial_balance(office, _1002=-5, _6605=5))
    assert [(each.key, each.difference) for each in office.unresolved("trial_balance")] == [("1002", 5), ("4104", -5)]
    send(office, trial_balance(office))
    assert office.breaks("trial_balance") == []


def test_a_months_trial_balance_is_missed(office, clock):
    office.run()
    clock("2024-04-03 09:00")
    office.house.close("2024-04-01")
    office.run()
    assert [(each.kind, str(each.date)) for each in office.unresolved("trial_balance")] == [("absent", "2024-03-31")]
