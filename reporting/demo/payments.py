"""The sample funds' notices of authorisation, their fees, and instructions at each stage."""

from datetime import timedelta
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.utils import timezone

from accounts.payments import deposits, parties, proposals
from accounts.payments.models import Authorisation, Instruction
from accounts.payments.rules import timing
from accounts.payments.rules.kinds import KINDS
from accounts.payments.steps.authority import NOTICES
from accounts.payments.steps.instructions import INSTRUCTIONS
from custody.access.actors import System
from custody.core import words
from custody.core.dates import business_today
from custody.workflows.steps import Workflow
from funds.registry import selectors as funds
from funds.registry import services as registry
from funds.registry.models import Mandate
from funds.registry.workflows import FUNDS
from reporting.demo import cast, records, reserve
from reporting.demo.acting import seconded, staff

_BANK = "样例东湖银行股份有限公司"
#: Each person of the notice, whether they sign or send, and their limit.
_PEOPLE = (("sender", False, None), ("sender2", False, Decimal(5_000_000)), ("signer", True, None))


def play(_: int) -> None:
    records.furnish(0)  # the accounts that pay
    for fund in cast.FUNDS:
        with transaction.atomic():
            registry.lock_fund(mandate := funds.find_mandate(System.OPERATOR, fund.code))
            if not mandate.coverages.exists():
                Desk(fund, mandate).work(is_busy=fund == cast.FUNDS[0])


class Desk:
    def __init__(self, fund: cast.SampleFund, mandate: Mandate) -> None:
        self.fund, self.mandate, self.today = fund, mandate, business_today()
        self.sender, self.signer, self.director = (staff(fund.manager, n) for n in ("sender", "signer", "signer2"))
        self.clerk, self.head = (staff(fund.custodian, name) for name in ("settlement", "settlement2"))

    def work(self, *, is_busy: bool) -> None:
        """A busy desk has left its latest month's fees, and some expenses, at different stages."""
        self.authorise()
        self.designate()
        self.record_certificates()
        minimums = {"reserve": reserve.minimum(self.fund), "margin": Decimal(0)}
        self.custodian(FUNDS, "set_minimums", self.mandate, day=self.today, **minimums)
        due = [each for each in reversed(proposals.of(self.clerk, self.mandate)) if each.is_wanted]
        left = [each for each in due if is_busy and each.accrual.period == due[-1].accrual.period]
        for proposal in due[: len(due) - len(left)]:
            self.pay(self.send(**proposal.fields))
        if is_busy:
            for proposal in left[:1]:
                INSTRUCTIONS.take(self.clerk, "check", self.send(**proposal.fields), {})
            self.send_expenses()
        elif self.fund == cast.FUNDS[1]:
            self.leave_under_way()

    def custodian(self, workflow: Workflow[Any], step: str, target: Any, /, **data: object) -> Any:
        return seconded(self.head, workflow.take(self.clerk, step, target, data))

    def paper(self, title: str) -> tuple[str, bytes]:
        return f"{title}.txt", f"{self.fund.name}{title}\n\n样例数据：本文件为虚构，不具任何效力。\n".encode()

    def authorise(self) -> None:
        papers = {"scan": self.paper("授权通知"), "seal": self.paper("预留印鉴")}
        facts = {"reference": f"授权字{self.fund.code}-1号", **papers}
        notice: Authorisation = FUNDS.take(self.signer, "draft_authorisation", self.mandate, facts)
        for name, signs, limit in _PEOPLE:
            person = staff(self.fund.manager, name)
            rights = {"person": person.username, "may_send": not signs, "may_sign": signs, "kinds": list(KINDS)}
            specimen = self.paper(f"签字样本（{person.name}）")
            NOTICES.take(self.signer, "add_person", notice, rights | {"limit": limit, "specimen": specimen})
        seconded(self.director, NOTICES.take(self.signer, "send", notice, {}))
        self.custodian(NOTICES, "receive_original", notice, day=self.today)
        self.custodian(NOTICES, "confirm", notice, how="与样例签发人甲电话确认")

    def designate(self) -> None:
        fund = self.fund
        names = {"clearing": f"{fund.manager}基金清算专户", "management": fund.manager, "custody": fund.custodian}
        for serial, (purpose, name) in enumerate(names.items(), 1):
            account = {"name": name, "number": f"7700{fund.code}{serial:06}", "bank": fund.custodian}
            facts = {"purpose": purpose, "effective": self.today, "letter": self.paper(f"指定收款账户函{serial}")}
            self.custodian(FUNDS, "designate_payee", self.mandate, **account, **facts)

    def record_certificates(self) -> None:
        for row in (each.row for each in deposits.of(self.mandate)):
            paper = self.mandate.papers.get(amount=row.principal, maturity=row.maturity_date)
            facts = {"deposit": row.reference, "certificate": paper.pk}
            self.custodian(FUNDS, "record_deposit_certificate", self.mandate, **facts)

    def content(self, **facts: Any) -> dict[str, Any]:
        account = parties.custody_account(self.mandate)
        assert account
        return {
            "reference": f"ZL{self.today:%Y%m%d}{self.mandate.instructions.count() + 1:03}",
            "payer_name": account.name,
            "payer_account": parties.number_of(account),
            "amount_in_words": words.spell(facts["amount"]),
            "pay_on": self.today,
        } | facts

    def send(self, **facts: Any) -> Instruction:
        content = self.content(**facts)
        seconded(self.signer, FUNDS.take(self.sender, "send_instruction", self.mandate, content))
        return self.mandate.instructions.get(reference=content["reference"])

    def pay(self, instruction: Instruction, **checked: object) -> None:
        self.custodian(INSTRUCTIONS, "check", instruction, **checked)
        self.custodian(INSTRUCTIONS, "execute", instruction)
        INSTRUCTIONS.take(self.head, "confirm", instruction, {"day": self.today, "evidence": f"样例回单 {instruction}"})

    def send_expenses(self) -> None:
        """One is in order, one is not the fund's to bear, and one came on paper with its words wrong."""
        self.send(**expense("样例会计师事务所", 1, "60000", "年度审计费"), attachment=self.paper("审计费发票"))
        self.send(**expense("样例传媒有限公司", 2, "180000", "产品宣传推广费"))
        paper = self.content(**expense("样例律师事务所", 3, "30500", "律师费"), amount_in_words="叁万伍仟元整")
        arrived = timezone.now() + timedelta(minutes=1)  # it is kept to the minute, and must follow the notice
        scan = {"attachment": self.paper("划款指令传真件"), "arrived_at": timing.shown(arrived)}
        self.custodian(FUNDS, "key_in_instruction", self.mandate, **paper, **scan)

    def leave_under_way(self) -> None:
        """One is approved, one is executed and awaits a second person's confirmation, and one is on hold."""
        approved = self.send(**expense("样例律师事务所", 3, "20000", "律师费"))
        executed = self.send(**expense("样例会计师事务所", 1, "45000", "年度审计费"))
        held = self.send(**expense("样例公证处", 4, "10000", "持有人大会公证费"))
        for instruction in (approved, executed):
            self.custodian(INSTRUCTIONS, "check", instruction, charged_to="6605", note="已核对合同与发票。")
        INSTRUCTIONS.take(self.head, "execute", executed, {})
        self.custodian(INSTRUCTIONS, "hold", held, reason="未附发票，请补充。")


def expense(payee: str, serial: int, amount: str, purpose: str) -> dict[str, Any]:
    account = {"payee_name": payee, "payee_account": f"6600{serial:012}", "payee_bank": _BANK}
    return {"kind": "expense", **account, "amount": Decimal(amount), "purpose": purpose}
