"""What happens now and then, each left at a stage where someone has the next move."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal

from django.db import transaction

from accounts.books import adjustments
from accounts.books import selectors as books
from accounts.opening import vault
from accounts.payments import deposits
from accounts.valuation.models import SignOff
from custody.access.actors import System
from custody.access.models import Approval
from custody.core.dates import DAY, business_today
from custody.core.deadlines import due_after
from custody.runtime import signing
from funds.archive.models import Export
from funds.archive.workflows import DOCUMENTS
from funds.registry import selectors as funds
from funds.registry import services as registry
from funds.registry.models import Mandate
from funds.registry.workflows import FUNDS
from reporting.demo import cast, distributions, records, vouchers
from reporting.demo.acting import seconded, staff
from reporting.demo.cast import SampleFund
from reporting.demo.records import fill_in, paper, take
from reporting.naverrors.steps import NAV_ERRORS
from reporting.periodic import issuing
from reporting.succession.workflows.changes import CHANGES

Scene = Callable[[SampleFund, Mandate], None]


def _working_day(count: int) -> date:
    return due_after(funds.calendar(), business_today(), count, "working_days").date


def _distribution(fund: SampleFund, mandate: Mandate) -> None:
    """A plan that rests on the last confirmed day. Its dates need a calendar."""
    if mandate.distributions.exists() or not funds.calendar().covers(_working_day(2)):
        return
    book = books.book_of(mandate)
    base = book.reviews.filter(outcome=SignOff.CONFIRMED).latest("date").date
    distributions.propose(fund, book, base, _working_day(1), _working_day(2))


def _valuation_error(fund: SampleFund, mandate: Mandate) -> None:
    """The figure that the custodian dissented from was published, and was wrong."""
    if NAV_ERRORS.visible(maker := staff(fund.custodian, "maker")).filter(mandate=mandate).exists():
        return
    if signing.certificate_of(mandate.organisation_id) is None:
        issuing.install_certificate(System.OPERATOR, mandate.organisation, signing.self_signed(fund.custodian))
    day = books.book_of(mandate).reviews.filter(outcome=SignOff.DISSENT).earliest("date").date
    stated = {"first": day, "last": day, "found_on": business_today(), "cause": "管理人所用价格与约定的估值来源不符。"}
    take(fund.manager, "accountant", FUNDS, "open_nav_error", mandate, origin="calculation", **stated)
    found = NAV_ERRORS.visible(maker).get(mandate=mandate)
    seconded(staff(fund.custodian, "checker"), NAV_ERRORS.take(maker, "assess", found, {"origin": "calculation"}))


def _voucher(fund: SampleFund, mandate: Mandate) -> None:
    if not Approval.objects.filter(scope=mandate.scope, action=adjustments.ADD_VOUCHER.name).exists():
        vouchers.request(fund, mandate, business_today(), "银行间账户维护费", Decimal("4500.00"))


def _papers(fund: SampleFund, mandate: Mandate) -> None:
    """One paper to be accepted, one that is asked for, and a new account for the management fee."""
    if mandate.asks.exists():
        return
    for wanted in ("受益所有人识别资料", "洗钱风险自评估报告"):
        take(
            fund.custodian, "officer", FUNDS, "ask_for_papers", mandate, kind="aml", wanted=wanted, due=_working_day(5)
        )
    first = mandate.asks.earliest("pk")
    sent = {"duty": f"papers_asked:A{first.pk}", "file": paper(first.wanted, fund.name)}
    take(fund.manager, "compliance", FUNDS, "send_papers", mandate, **sent)
    account = {"name": fund.manager, "number": f"7701{fund.code}000002", "bank": cast.BANKS[0]}
    notice = {"effective": _working_day(15), "file": paper("管理费收款账户变更函", fund.name)}
    take(fund.manager, "signer", FUNDS, "notify_fee_account", mandate, **account, **notice)


def _account(fund: SampleFund, mandate: Mandate) -> None:
    if not mandate.accounts.filter(kind="trading_unit").exists():
        wanted = {"kind": "trading_unit", "institution": "样例证券股份有限公司"}
        take(fund.manager, "compliance", FUNDS, "request_account", mandate, **wanted)


def _legal_hold(fund: SampleFund, mandate: Mandate) -> None:
    if not mandate.holds.exists():
        contract = mandate.documents.get(category="custody_agreement")
        take(fund.custodian, "archivist", DOCUMENTS, "hold", contract, reason="样例：监管现场检查期间保全")


def _meeting(fund: SampleFund, mandate: Mandate) -> None:
    if not mandate.meetings.exists():
        today = business_today()
        motion = {"matter": "convert", "motion": "关于转型为开放式债券型基金的议案", "convener": "manager"}
        dates = {"day": today, "record_date": _working_day(5), "held_on": today + 35 * DAY}
        take(
            fund.manager,
            "signer",
            FUNDS,
            "call_meeting",
            mandate,
            file=paper("召开大会的公告", fund.name),
            **motion,
            **dates,
        )


def _change_of_manager(fund: SampleFund, mandate: Mandate) -> None:
    if not mandate.changes.exists():
        papers = {"day": business_today(), "file": paper("关于更换基金管理人的函", fund.name)}
        take(fund.custodian, "officer", FUNDS, "begin_change", mandate, side="manager", reason="contract", **papers)
        nominee = {"name": cast.OTHER_MANAGER, "nominator": "custodian"}
        take(fund.custodian, "officer", CHANGES, "nominate", mandate.changes.get(), **nominee, **papers)


def _oversale(fund: SampleFund, mandate: Mandate) -> None:
    if not mandate.shortfalls.exists():
        sale = {
            "reference": "T09001",
            "security": "608803.SH",
            "quantity": Decimal(2000),
            "proceeds": Decimal("62300.00"),
        }
        notice = {"day": business_today(), "notice": paper("证券卖空通知", fund.name)}
        take(fund.custodian, "settlement", FUNDS, "report_oversale", mandate, **sale, **notice)


def _vault_count(fund: SampleFund, mandate: Mandate) -> None:
    if not vault.counts(mandate).exists():
        count = {"found": list(mandate.papers.values_list("pk", flat=True)), "note": "账实相符。"}
        take(fund.custodian, "archivist", FUNDS, "count_vault", mandate, day=business_today(), **count)


def _deposit_agreement(fund: SampleFund, mandate: Mandate) -> None:
    if not mandate.documents.filter(category="deposit_agreement").exists():
        (deposit,), title = deposits.of(mandate), "定期存款协议"
        facts = {"category": "deposit_agreement", "title": title, "day": deposit.row.start_date, "period": ""}
        take(fund.manager, "compliance", FUNDS, "file_document", mandate, file=paper(title, fund.name), **facts)
        named = {"deposit": deposit.row.reference, "agreement": mandate.documents.get(category="deposit_agreement").pk}
        take(fund.custodian, "settlement", FUNDS, "record_deposit_agreement", mandate, **named)


def _export(fund: SampleFund, mandate: Mandate) -> None:
    if not Export.objects.filter(mandate=mandate).exists():
        take(fund.custodian, "archivist", FUNDS, "export", mandate, purpose="样例：监管现场检查调阅")


def _open_period(fund: SampleFund, mandate: Mandate) -> None:
    if not mandate.fund.open_periods.exists():
        period = {"first": _working_day(195), "last": _working_day(204)}
        take(fund.custodian, "officer", FUNDS, "add_open_period", mandate, **period)


def _fee_cut(fund: SampleFund, mandate: Mandate) -> None:
    if mandate.versions.count() == 1:
        title = "托管协议补充协议（一）"
        signed = {"reference": title, "signed_on": business_today(), "file": paper(title, fund.name)}
        fill_in(fund.custodian, "officer", "amend", mandate, effective=_working_day(10), custody_fee="0.15", **signed)


def _own_limit(fund: SampleFund, mandate: Mandate) -> None:
    if mandate.versions.count() == 1:
        named = {
            "title": "One fund (internal rule)",
            "title_zh": "单只基金占比（内控）",
            "clause": "内控1",
        }
        rule = {"like": "one_fund", "max": "18", "effective": _working_day(1)}
        fill_in(fund.custodian, "supervisor", "add_limit", mandate, **named, **rule)


#: By the fund's code. Each does nothing where it has been played.
_SCENES: dict[str, tuple[Scene, ...]] = {
    "980001": (_distribution, _voucher, _account, _legal_hold, _export, _vault_count, _deposit_agreement, _open_period),
    "980002": (_valuation_error, _papers, _own_limit),
    "980003": (_change_of_manager, _oversale),
    "980004": (_meeting, _fee_cut),
}


def play(_: int) -> None:
    records.furnish(0)
    for fund in cast.FUNDS:
        for scene in _SCENES[fund.code]:
            with transaction.atomic():
                registry.lock_fund(mandate := funds.find_mandate(System.OPERATOR, fund.code))
                scene(fund, mandate)
