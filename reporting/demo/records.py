"""The sample funds' accounts, papers and registers, and one application that waits for its custodian."""

from typing import Any

from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction

from accounts.books import selectors as books
from accounts.books.models import Placement
from accounts.opening import selectors as opening
from accounts.opening.accounts import ACCOUNTS
from accounts.opening.models import Account
from accounts.registration.models import Application
from accounts.registration.workflows import APPLICATIONS, ORGANISATIONS
from custody.access.actors import System
from custody.core.dates import DAY, business_today
from custody.runtime import locks
from custody.workflows.steps import Workflow
from funds.archive.workflows import DOCUMENTS
from funds.registry import selectors as funds
from funds.registry import services as registry
from funds.registry.models import Mandate
from funds.registry.workflows import FUNDS
from reporting.demo import cast, registers
from reporting.demo.acting import seconded, staff

JOB = "demo.records"
_APPLICANT = cast.SampleFund(
    "980005", "样例青松新锐债券型证券投资基金", "huaan-niannianying", cast.NORTH, cast.PINE, 0, {}
)
#: Each kind's invented number, around a serial.
_NUMBERS = {
    "securities_sh": "D89{:07}",
    "securities_sz": "0899{:06}",
    "ccdc_custody": "000000{:05}",
    "shch_custody": "99{:05}",
}


def take(organisation: str, role: str, workflow: Workflow[Any], step: str, target: Any, /, **data: object) -> Any:
    """By the first of two colleagues, and approved by the second where it needs that."""
    maker, checker = (staff(organisation, f"{role}{n}") for n in ("", "2"))
    outcome = workflow.take(maker, step, target, data)
    return seconded(checker, outcome)


def fill_in(organisation: str, role: str, step: str, mandate: Mandate, /, **typed: Any) -> None:
    """A fund's step whose form makes its data out of what is typed, as those that change the terms do."""
    files = {"file": SimpleUploadedFile(*typed.pop("file"))} if "file" in typed else {}
    form = FUNDS.steps[step].form(typed, files, user=staff(organisation, role), target=mandate)
    if not form.is_valid():
        raise ValidationError(form.errors.as_data())
    take(organisation, role, FUNDS, step, mandate, **form.cleaned_data)


def paper(title: str, fund: str) -> tuple[str, bytes]:
    return f"{title}.txt", f"{fund}{title}\n\n样例数据：本文件为虚构，不具任何效力。\n".encode()


@transaction.atomic
def furnish(_: int) -> None:
    locks.hold(JOB)  # other parts call it too
    if Application.objects.filter(manager__is_sample=True).exists() or Account.objects.exists():
        return
    mandates = [funds.find_mandate(System.OPERATOR, fund.code) for fund in cast.FUNDS]
    for mandate in mandates:  # all of them, before any audit chain
        registry.lock_fund(mandate)
    for fund, mandate in zip(cast.FUNDS, mandates, strict=True):
        _file_contracts(fund, mandate)
        _record_accounts(fund, mandate)
        _keep_certificates(fund, mandate)
        registrar = staff(fund.manager, "registrar")
        for day in (mandate.fund.effective, books.closed_through(books.book_of(mandate))):
            registers.send(mandate, registrar, day)
    apply(_APPLICANT)


def _file_contracts(fund: cast.SampleFund, mandate: Mandate) -> None:
    """The last one's original is still owed."""
    start = mandate.fund.effective
    for category, title in (
        ("fund_contract", "基金合同"),
        ("custody_agreement", "托管协议"),
        ("major_contract", "审计业务约定书"),
    ):
        is_late = category == "major_contract"
        facts = {"category": category, "title": title, "day": start + 45 * DAY if is_late else start, "period": ""}
        take(fund.manager, "compliance", FUNDS, "file_document", mandate, file=paper(title, fund.name), **facts)
        if not is_late:
            document = mandate.documents.get(category=category)
            take(fund.custodian, "archivist", DOCUMENTS, "receive_original", document, day=start)


def _record_accounts(fund: cast.SampleFund, mandate: Mandate) -> None:
    for rule in opening.lacking(mandate):
        account = take(fund.custodian, "officer", FUNDS, "request_account", mandate, kind=rule.kind)
        pooled = rule.naming == "custodian"
        number = (
            f"0400{mandate.organisation_id:012}" if pooled else _NUMBERS.get(rule.kind, "9900{:012}").format(account.pk)
        )
        seals = "托管业务专用章（托管人保管）" if rule.kind == "custody_bank" else ""
        facts = {"name": account.name, "number": number, "sub_account": fund.code if pooled else "", "seals": seals}
        take(fund.custodian, "officer", ACCOUNTS, "open", account, day=mandate.fund.effective, **facts)
        if rule.filing:
            take(fund.custodian, "officer", ACCOUNTS, "file", account, day=mandate.fund.effective, reference="样例报备")


def _keep_certificates(fund: cast.SampleFund, mandate: Mandate) -> None:
    for deposit in Placement.objects.current().filter(book__mandate=mandate, type="deposit"):
        facts = {"issuer": deposit.counterparty, "amount": deposit.principal, "maturity": deposit.maturity_date}
        paper = {"kind": "deposit", "number": f"CD{fund.code}", "place": "一号库 A-01", "day": deposit.start_date}
        take(fund.custodian, "archivist", FUNDS, "receive_paper", mandate, **facts, **paper)


def apply(fund: cast.SampleFund) -> Application:
    """It is left submitted."""
    today, by = business_today(), (fund.manager, "compliance")
    manager, custodian = staff(*by).employer, staff(fund.custodian, "officer").employer
    details = {"code": fund.code, "name": fund.name, "planned_effective": today + 30 * DAY, "is_sponsored": False}
    application: Application = take(
        *by, ORGANISATIONS, "apply", manager, custodian=custodian.pk, start_from=fund.terms, **details
    )
    papers = {
        "fund_contract": "基金合同",
        "custody_agreement": "托管协议",
        "registration_approval": "注册批文",
        "licence": "业务许可证",
    }
    for category, title in papers.items():
        take(*by, APPLICATIONS, "enclose", application, category=category, file=paper(title, fund.name), day=today)
    take(*by, APPLICATIONS, "submit", application)
    return application
