"""The custodian's reconcilers, and the outside world's files for the `running` fund."""

from decimal import Decimal

from accounts.reconciliation import services
from accounts.reconciliation.models import Advice, Break, Match, of
from funds.intake import services as intake
from reporting.demo import dbase
from tests.accounts.payments.desk import Desk
from tests.steps import done, take
from tests.world import OPERATOR, as_bytes, run_jobs

SHANGHAI, CCDC, RESERVE = "D890000001", "00000000001", "040000000000000001"
#: The bank's side of the fund's first week: the day, the amount, the memo and the other party's account.
WEEK = [("03-01", "10000000", "认购款"), ("03-04", "-3018900", "债券结算 T2"), ("03-05", "-5000050", "证券清算款")]


def statement(lines, first="03-01", last="03-08", opening=0, account="9900970001"):
    rows, balance = [f"账号：{account},2024-{first} 至 2024-{last}"], Decimal(opening)
    rows += [f"期初余额：{opening}", "交易日期,发生额,余额,摘要,对方账号"]
    for day, amount, *words in lines:
        balance += Decimal(amount)
        rows.append(",".join((f"2024-{day}", str(amount), str(balance), *words)))
    return "\n".join((*rows, ""))


def holdings(quantity=500000, day="20240308", account=SHANGHAI):
    return dbase.table([{"ZQZH": account, "ZQDM": "608801", "YE1": quantity, "JZRQ": day}])


def settled(number, quantity, price, day, settles, side="B"):
    money = Decimal(price) * quantity * (-1 if side == "B" else 1)
    trade = {"CJBH": number, "ZQZH": SHANGHAI, "ZQDM1": "608801", "MMBZ": side, "JYRQ": day, "JSRQ": settles}
    return trade | {"CJSL": quantity, "JG1": price, "QSJE": money, "SJSF": money - 50}


class Office(Desk):
    def __init__(self, house):
        super().__init__(house, authorised=False)

    def load(self, content, actor=OPERATOR, **options):
        """With no fund named, as a depository's or a bank's file comes, and then what a worker would do."""
        file = intake.receive(actor, self.house.custodian, "file", as_bytes(content), **options)
        plan = intake.load(actor, file)
        run_jobs()
        return plan

    def run(self):
        services.run(OPERATOR, self.mandate)

    def set_up(self, **settings):
        usual = {"trades": "automatic", "flows": "automatic", "escalate_after": 3}
        done(self.on_fund("set_up_reconciliation", **usual | settings))

    def unresolved(self, feed, party=None):
        return Break.objects.filter(**of(party or self.mandate), feed=feed, status="open").order_by("date", "pk")

    def breaks(self, feed, party=None):
        """Each one's kind, our figure and theirs."""
        return [(each.kind, each.ours, each.theirs) for each in self.unresolved(feed, party)]

    def differences(self, feed):
        return [each for each in self.breaks(feed) if each[0] != "absent"]

    def rules(self, feed):
        return [each.rule for each in Match.objects.filter(feed=feed, is_void=False).order_by("first", "pk")]

    def lines(self):
        return list(
            Advice.objects.current().filter(feed="bank").order_by("date", "pk").values_list("amount", flat=True)
        )

    def on_break(self, found, step, **data):
        response = take(self.clerk, "breaks", found.pk, step, self.head, **data)
        found.refresh_from_db()
        return response

    def open_reserve(self, number):
        officer = self.house.staff("account_officer")
        pk = done(take(officer, "funds", self.code, "request_account", kind="settlement_reserve"))["id"]
        name = self.mandate.accounts.get(pk=pk).name
        done(take(officer, "accounts", pk, "open", name=name, number=number, sub_account=self.code, day="2024-03-01"))
