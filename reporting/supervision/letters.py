"""A case's notices, replies and reports to the regulator: their drafts, and the PDFs that are issued."""

from datetime import date
from typing import Any

from django.utils import translation

from custody.access.models import Approval
from custody.access.roles import Side
from custody.core.dates import business_today
from custody.runtime import pdf
from custody.workflows.payloads import Attachment
from custody.workflows.steps import Act
from funds.archive import documents
from funds.archive import services as archive
from funds.archive.models import Audience, Document
from funds.registry import selectors as funds
from reporting.supervision.models import Case, Letter
from reporting.supervision.selectors import figure

Kind = Letter.Kind
_TITLES = {
    (Side.CUSTODIAN, Kind.NOTICE): "投资监督提示函",
    (Side.CUSTODIAN, Kind.REPLY): "关于投资监督提示函的回函",
    (Side.CUSTODIAN, Kind.REPORT): "关于基金管理人违规事项的报告",
    (Side.MANAGER, Kind.NOTICE): "托管业务核查通知书",
    (Side.MANAGER, Kind.REPLY): "关于托管业务核查通知书的回函",
    (Side.MANAGER, Kind.REPORT): "关于基金托管人违规事项的报告",
}
_REGULATOR = "中国证券监督管理委员会"


def notice_text(case: Case) -> str:
    if case.cured_on:
        return f"上述事项已于 {case.cured_on} 纠正。请核对并书面回函，说明原因及防止再次发生的措施。"
    return "请核对上述事项，在限期内纠正，并书面回函说明原因及纠正安排。逾期未纠正的，我方将报告中国证监会。"


def report_text(case: Case) -> str:
    """From the record: what was done, and where the case stands."""
    other = "基金管理人" if case.raised_by == Side.CUSTODIAN else "基金托管人"
    parts = [
        f"我方已于 {case.noticed_on} 书面通知{other}限期纠正。" if case.noticed_on else f"我方尚未书面通知{other}。"
    ]
    if case.replied_on:
        parts.append(f"{other}于 {case.replied_on} 回函。")
    elif case.noticed_on:
        parts.append(f"{other}尚未回函。")
    if case.ended_on:
        parts.append(f"该事项{case.ending}")
    else:
        parts.append(f"截至 {business_today() if case.is_incident else case.seen_on}，该事项仍未纠正。")
    return "".join(parts) + "现依照法律法规及托管协议的约定予以报告。"


def render(
    case: Case, kind: str, text: str, approval: Approval | None = None, number: str = "", **more: date | bool | None
) -> bytes:
    """A draft, unless it is given its approval."""
    custodian, manager = case.mandate.organisation.name, case.manager.organisation.name
    raiser, other = (custodian, manager) if case.raised_by == Side.CUSTODIAN else (manager, custodian)
    sender, addressee = (
        (other, raiser) if kind == Kind.REPLY else (raiser, _REGULATOR if kind == Kind.REPORT else other)
    )
    terms = funds.terms_of(case.mandate)(case.opened).supervision
    days = [(case.opened, case.first["figures"])] if case.first and not case.is_incident else []
    days += [(case.seen_on, case.latest)] if days and case.seen_on > case.opened else []
    earlier = case.letters.exclude(kind=Kind.REPORT).order_by("pk")
    context = {
        "case": case,
        "kind": kind,
        "title": _TITLES[Side(case.raised_by), Kind(kind)],
        "text": text,
        "number": number,
        "approval": approval,
        "today": business_today(),
        "parties": {"custodian": custodian, "manager": manager, "sender": sender, "addressee": addressee},
        "basis": terms.notice_clause if case.raised_by == Side.CUSTODIAN else terms.check_clause,
        "figures": [
            (day, f["bounds"], *(figure(f, n) for n in ("value", "numerator", "denominator"))) for day, f in days
        ],
        "amount": figure(case.first["figures"], "numerator") if case.first and case.is_incident else None,
        "cure_by": case.deadline(funds.calendar()),
        "earlier": earlier if kind == Kind.REPORT else earlier.filter(kind=Kind.NOTICE).reverse()[: kind == Kind.REPLY],
        "is_draft": approval is None,
        "is_sample": case.mandate.organisation.is_sample,
    }
    return pdf.render("supervision/letter.html", context | more)


def require_printable(case: Case, text: str) -> None:
    with translation.override("zh-hans"):
        pdf.require_glyphs(f"{text}{case}{case.clause}")


def issue(act: Act[Any], case: Case, kind: str, **more: date | bool | None) -> Letter:
    """The custodian's report to the regulator is not shown to the manager."""
    assert act.approval
    mandate, number = case.mandate, f"{case.number}-{case.letters.count() + 1}"
    title = f"{_TITLES[Side(case.raised_by), Kind(kind)]} {number}"
    is_private = kind == Kind.REPORT and case.raised_by == Side.CUSTODIAN

    def file(category: str, attachment: Attachment, name: str = "") -> Document:
        audience = Audience.CUSTODIAN if is_private else Audience.BOTH
        return documents.file(
            act.maker,
            mandate,
            category,
            attachment,
            title=name,
            subject=f"case:{case.pk}",
            audience=audience,
            manager=case.manager,
        )

    content = render(case, kind, act["text"], act.approval, number, **more)
    return case.letters.create(
        kind=kind,
        number=number,
        text=act["text"],
        issued_on=business_today(),
        document=file(
            "supervision_letter", archive.attach(act.actor, mandate.organisation, f"{title}.pdf", content), title
        ),
        enclosure=act["file"] and file("supervision_paper", act["file"]),
        approval=act.approval,
    )
