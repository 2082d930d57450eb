"""Both sides' settlement staff, at work through the API."""

import csv
import io
from decimal import Decimal

from django.db import transaction
from django.urls import reverse

from accounts.books import adjustments
from accounts.books import selectors as books
from accounts.books.engine.chart import BANK, Key
from accounts.books.engine.records import Line
from accounts.payments import receiving, review
from accounts.payments.models import Authorisation, Instruction
from accounts.payments.rules import timing
from accounts.payments.rules.kinds import KINDS
from accounts.payments.steps.instructions import INSTRUCTIONS
from custody.access.roles import Role
from custody.core import words
from custody.core.dates import business_today
from funds.archive import services as archive
from funds.duties.models import Notice
from funds.intake import corrections
from funds.registry import services as registry
from tests.steps import approve, ask, created, done, take
from tests.world import OPERATOR, House, day, signed_in

MONDAY = "2024-03-11 09:30"
SCAN = ("扫描件.txt", "样例扫描件".encode())
#: What the `running` fund's account holds.
CASH = Decimal("1981050.00")
AUDITORS = {"payee_name": "样例会计师事务所", "payee_account": "7700000001", "payee_bank": "样例银行"}
CLEARING = {"payee_name": "乙基金清算专户", "payee_account": "7700000002", "payee_bank": "样例银行"}
MANAGER = {"payee_name": "乙基金", "payee_account": "7700000003", "payee_bank": "样例银行"}
DEALER = {"payee_name": "样例证券", "payee_account": "7700000004", "payee_bank": "样例银行"}

TRADES = "成交编号,成交日期,交收日期,证券代码,买卖方向,成交数量,成交价格,应计利息,交易费用,交易对手\n"
FLOWS = "确认编号,份额类别,申请日期,确认日期,交收日期,业务类型,确认份额,确认金额\n"
PLACEMENTS = "合同编号,业务类型,交易对手,起息日,到期日,本金,年利率(%),计息基准\n"


def moment(text):
    """`2024-03-11 09:30` in Shanghai."""
    return timing.at(day(text[:10]), text[11:])


def rows_of(document):
    return list(csv.DictReader(io.StringIO(archive.read(document.latest.stored).decode("utf-8-sig"))))


def outcomes(instruction):
    return {finding.check: finding.outcome for finding in instruction.findings}


def finding(instruction, check):
    return next(each for each in instruction.findings if each.check == check)


class Desk:
    """With the fund's custody account open and, unless told otherwise, a notice in force."""

    def __init__(self, house, *, authorised=True):
        self.house, self.mandate, self.code, self.serial = house, house.mandate, house.code, 0
        self.sender = house.staff(Role.INSTRUCTION_SENDER, at=house.manager)
        self.signer, self.director = (house.staff(Role.SIGNER, at=house.manager) for _ in range(2))
        self.clerk, self.head = (house.staff(Role.SETTLEMENT) for _ in range(2))
        self.account = self.open_account("custody_bank", f"9900{house.code}")
        self.notice = self.authorise() if authorised else None

    @classmethod
    def after_first_week(cls, *details, authorised=True, **options):
        house = House(*details, **options)
        house.load_first_week()
        assert house.close("2024-03-08").problems == []
        return cls(house, authorised=authorised)

    def number(self):
        self.serial += 1
        return self.serial

    def open_account(self, kind, number, **facts):
        officer = self.house.staff(Role.ACCOUNT_OFFICER)
        asked = self.mandate.accounts.filter(kind=kind, number=None).first()
        pk = asked.pk if asked else done(take(officer, "funds", self.code, "request_account", kind=kind, **facts))["id"]
        account = self.mandate.accounts.get(pk=pk)
        seals = "托管业务专用章" if kind in ("custody_bank", "term_deposit") else None
        done(take(officer, "accounts", pk, "open", name=account.name, number=number, seals=seals, day="2024-03-01"))
        account.refresh_from_db()
        return account

    def on_fund(self, step, **data):
        return take(self.clerk, "funds", self.code, step, self.head, **data)

    def draft_notice(self, people=None, **facts):
        facts = {"reference": f"授权{self.number()}", "scan": SCAN, "seal": SCAN} | facts
        pk = created(take(self.signer, "funds", self.code, "draft_authorisation", **facts))
        usual = {self.sender: {"may_send": True}, self.signer: {"may_sign": True}}
        for user, rights in (usual if people is None else people).items():
            rights = {"person": user.username, "kinds": list(KINDS), "specimen": SCAN} | rights
            done(take(self.signer, "authorisations", pk, "add_person", **rights))
        return pk

    def send_notice(self, people=None, **facts):
        done(take(self.signer, "authorisations", pk := self.draft_notice(people, **facts), "send", self.director))
        return pk

    def confirm_notice(self, pk):
        return take(self.clerk, "authorisations", pk, "confirm", self.head, how="电话确认")

    def authorise(self, people=None, **facts):
        done(self.confirm_notice(pk := self.send_notice(people, **facts)))
        return Authorisation.objects.get(pk=pk)

    def designate(self, purpose, payee):
        name, number, bank = payee.values()
        facts = {"name": name, "number": number, "bank": bank, "effective": business_today()}
        done(self.on_fund("designate_payee", purpose=purpose, letter=SCAN, **facts))

    def content(self, amount, **facts):
        """An audit fee, unless told otherwise."""
        return {
            "reference": f"ZL{self.number():04}",
            "kind": "expense",
            "payer_name": self.account.name,
            "payer_account": str(self.account.number),
            **AUDITORS,
            "amount": amount,
            "amount_in_words": words.spell(Decimal(amount)),
            "purpose": "支付款项" if "kind" in facts else "审计费",
            "pay_on": business_today(),
        } | facts

    def post(self, content):
        return take(self.sender, "funds", self.code, "send_instruction", self.signer, **content)

    def send(self, amount, **facts):
        return Instruction.objects.get(pk=created(self.post(self.content(amount, **facts))))

    def receipt(self, amount, **facts):
        """The fund is the payee."""
        own = {"payee_name": self.account.name, "payee_account": str(self.account.number)}
        return self.send(amount, kind="interbank", payer_name="样例证券", payer_account="7700000004", **own, **facts)

    def step(self, instruction, step, by=None, **data):
        response = take(by or self.clerk, "instructions", instruction.pk, step, self.head, **data)
        instruction.refresh_from_db()
        return response

    def check(self, instruction, **data):
        """Leaves the request for approval waiting."""
        asked = ask(self.clerk, "instructions", instruction.pk, "check", **{"note": "已核实"} | data)
        assert asked.status_code == 202, asked.content.decode()
        instruction.refresh_from_db()
        return asked

    def approve(self, instruction, **data):
        done(approve(self.head, self.check(instruction, **data)))
        instruction.refresh_from_db()
        return instruction

    def pay(self, instruction, **data):
        done(self.step(self.approve(instruction, **data), "execute"))
        return instruction

    def confirm(self, instruction):
        done(self.step(instruction, "confirm", self.head, day=business_today(), evidence="回单1"))

    @transaction.atomic
    def quickly_send(self, amount, **facts):
        """Past the API, for tests that need many."""
        new = receiving.draft(self.mandate, self.content(Decimal(amount), **facts))
        return receiving.receive(self.signer, new, Instruction.Channel.DIRECT, (self.sender, self.signer))

    def quickly(self, step, instruction):
        data = {"check": {"note": "已核实"}, "execute": {}, "release": {}}.get(step, {"reason": "测试"})
        data |= {"day": business_today()} if step == "fail" else {}
        return INSTRUCTIONS.take(self.sender if step == "cancel" else self.clerk, step, instruction, data)

    def grant(self, users, *houses):
        for house in houses:
            registry.grant(OPERATOR, house.fund, users)

    def trade(self, reference, quantity, side="买入", security="288001.IB", price=100, **facts):
        """Of today. `settles`, `charges` and `corrects` may be given."""
        today = business_today()
        cells = reference, today, facts.get("settles", today), security, side, quantity, price, 0
        content = TRADES + ",".join(map(str, (*cells, facts.get("charges", 0), DEALER["payee_name"])))
        if facts.get("corrects"):
            file = self.house.receive(content, self.house.maker)
            self.house.approve(corrections.request_load(self.house.maker, file, "更正"))
        else:
            self.house.load(content)

    def bank_in(self, amount):
        """The manager's own money, by a voucher."""
        lines = [Line(BANK, Decimal(amount)), Line(Key("2241"), -Decimal(amount))]
        self.house.approve(adjustments.request_voucher(self.house.maker, self.mandate, business_today(), "垫付", lines))

    def moving(self):
        """Today's movements, and those that are open again."""
        found = self.get("settlement", first=business_today())["movements"]
        return [(each["channel"], each["amount"], each["status"]) for each in found]

    def review(self, *instructions):
        """What the scheduler does each minute."""
        review.run_job(self.mandate.pk)
        for each in instructions:
            each.refresh_from_db()

    def get(self, name, user=None, **query):
        return done(signed_in(user or self.clerk).get(reverse(f"api_{name}", args=[self.code]), query))

    def free(self):
        return Decimal(self.get("settlement")["free"])

    def balance(self, through, account=BANK.account):
        """In the books, once they are closed through the day."""
        assert self.house.close(through).problems == []
        balances = books.state_before(self.house.book).balances
        return sum(amount for key, amount in balances.items() if key.account == account)

    def told(self, topic):
        """What the manager was told."""
        scope = f"mandate:{self.house.fund.mandates.get(organisation=self.house.manager).pk}"
        return [str(each.text) for each in Notice.objects.filter(scope=scope, topic__startswith=topic).order_by("pk")]
