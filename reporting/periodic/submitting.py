"""The manager's part: sending a report or a disclosure, new versions, answers, and word of its publication."""

from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import Any

from django.utils import timezone

from custody.access.roles import Ability
from custody.audit import trail
from custody.core.dates import business_today, require_order
from custody.core.digests import digest, jsonable
from custody.core.messages import Refusal, msg, refuse_any
from custody.runtime import pdf
from custody.workflows.forms import ReasonForm
from custody.workflows.payloads import Attachment
from custody.workflows.steps import Act, Facts, Step
from funds.archive import documents
from funds.archive import services as archive
from funds.archive.models import StoredFile, Version
from funds.duties import calendar
from funds.registry import selectors as funds
from funds.registry.models import Mandate
from reporting.periodic import forms, recomputing
from reporting.periodic.exchange import reopen, supersede, tell
from reporting.periodic.models import Edition, Submission
from reporting.periodic.papers.confirmation import name_of
from reporting.periodic.rules import checks, workbook
from reporting.periodic.rules.layout import Place
from reporting.periodic.rules.periods import Span
from reporting.periodic.timetable import Timetable

Status = Submission.Status
_SENDS = Ability.SEND_REPORTS
_FILES = {"text": "正文", "workbook": "数据表", "audit_report": "审计报告"}


def _read(mandate: Mandate, span: Span, file: Attachment) -> dict[Place, Decimal]:
    content = archive.read(StoredFile.objects.get(pk=file.stored))
    try:
        return workbook.read(content, recomputing.layout_of(mandate, span), mandate.fund.code)
    except Refusal as refusal:
        raise refusal.in_file(file.name) from None


def _check_version(act: Act[Any], submission: Submission) -> Facts:
    """Of the submission as it would be, if it came today."""
    if file := act["workbook"]:
        stated, found = _read(submission.mandate, submission.span, file), []
        with suppress(Refusal):  # a period that is not closed is received all the same, and checked once it is
            found = recomputing.recompute(submission.mandate, submission.span).compare(stated)
        refuse_any(checks.in_ten_thousands(found, "zh"))
    squeeze = Timetable(submission.mandate).squeeze(submission)
    return [(msg("Warning"), squeeze)] if squeeze else []


def _new(act: Act[Mandate]) -> Submission:
    today, period = business_today(), act["period"] or ""
    return Submission(
        mandate=act.target,
        manager=funds.own_mandates(act.maker).filter(fund=act.target.fund).latest("start"),
        kind=act["kind"] or Span.parse(period).kind,
        period=period,
        name=act["name"] or "",
        first_received_on=today,
        received_on=today,
    )


def _check_report(act: Act[Mandate]) -> Facts:
    mandate, submission = act.target, _new(act)
    span = submission.span
    if span.last > business_today():
        raise Refusal(msg("{period} has not ended.", period=span))
    if not max(mandate.start, submission.manager.start) <= span.last <= min(mandate.end, submission.manager.end):
        raise Refusal(msg("{period} did not end within your time with this fund.", period=span))
    if mandate.submissions.filter(period=submission.period).exists():
        raise Refusal(msg("The report of {period} has been sent. Send a new version from its page.", period=span))
    if not act["text"] and span.kind != "monthly":
        raise Refusal(msg("The report's text is needed beside its workbook."))
    if act["audit_report"] and span.kind != "annual":
        raise Refusal(msg("Only an annual report comes with an audit report."))
    return _check_version(act, submission)


def _file(act: Act[Any], submission: Submission, part: str) -> Version | None:
    if not act[part]:
        return None
    facts = {"title": f"{name_of(submission)}（{_FILES[part]}）", "period": submission.period}
    subject = f"submission:{submission.pk}:{part}"
    return documents.file_or_replace(
        act.maker, submission.mandate, "manager_report", act[part], subject, manager=submission.manager, **facts
    ).latest


def _add_edition(act: Act[Any], submission: Submission, before: Edition | None) -> None:
    """What the new version does not bring is carried over."""
    stated = _read(submission.mandate, submission.span, act["workbook"]) if act["workbook"] else None
    figures = jsonable([[*place, figure] for place, figure in stated.items()]) if stated else None
    edition = submission.editions.create(
        number=before.number + 1 if before else 1,
        text=_file(act, submission, "text") or (before.text if before else None),
        workbook=_file(act, submission, "workbook") or (before.workbook if before else None),
        figures=figures or (before.figures if before else []),
        note=act["note"] or "",
        received_on=submission.received_on,
    )
    trail.record(
        act.actor, "submission.received", submission.mandate.scope, edition=edition.pk, digest=digest_of(edition)
    )
    tell(act, submission, msg("version {number} has come for review.", number=edition.number))
    if squeeze := Timetable(submission.mandate).squeeze(submission):
        tell(act, submission, squeeze, alarm=True)
    calendar.refresh(act.actor, submission.mandate)


def digest_of(edition: Edition) -> str:
    """Stored trails depend on this form, so it must never change."""
    files = [edition.text_id, edition.workbook_id]
    return digest([edition.submission_id, edition.number, files, edition.figures, edition.note, edition.received_on])


def _submit(act: Act[Mandate]) -> Submission:
    submission = _new(act)
    submission.save()
    submission.audit_report = _file(act, submission, "audit_report")
    submission.save(update_fields=["audit_report"])
    _add_edition(act, submission, None)
    return submission


def _check_revision(act: Act[Submission]) -> Facts:
    submission, latest = act.target, act.target.latest
    held = {"text": latest.text, "workbook": latest.workbook}
    if not any(act[part] and (not old or old.stored.sha256 != act[part].sha256) for part, old in held.items()):
        raise Refusal(msg("A new version needs a file that differs from the last."))
    submission.received_on, submission.concluded_on = business_today(), None
    return _check_version(act, submission)


def _revise(act: Act[Submission]) -> None:
    submission = act.target
    submission.received_on, submission.filed_on = business_today(), None
    reopen(submission)
    supersede(submission)
    _add_edition(act, submission, submission.latest)


def _add_audit_report(act: Act[Submission]) -> None:
    act.target.audit_report = _file(act, act.target, "audit_report")
    act.target.save(update_fields=["audit_report"])
    tell(act, act.target, msg("the audit report has come."))


def _check_answer(act: Act[Submission]) -> None:
    if not act.target.queries.filter(pk=act["query"], answered_at=None).exists():
        raise Refusal(msg("That query has been answered."))
    pdf.require_glyphs(act["answer"])


def _answer(act: Act[Submission]) -> None:
    answered = {"answer": act["answer"], "answered_by": act.maker, "answered_at": timezone.now()}
    act.target.queries.filter(pk=act["query"]).update(**answered)
    reopen(act.target)
    tell(act, act.target, msg("a query has been answered."))


def _check_publication(act: Act[Submission]) -> None:
    require_order(act.target.first_received_on, act["day"])
    if not (act["reason"] or _was_concluded(act)):
        raise Refusal(msg("The custodian had not concluded its review by that day. Say why it was published."))


def _was_concluded(act: Act[Submission]) -> bool:
    return (act.target.concluded_on or date.max) <= act["day"]


def _publish(act: Act[Submission]) -> None:
    submission = act.target
    submission.published_on = act["day"]
    submission.save(update_fields=["published_on"])
    if _was_concluded(act):
        tell(act, submission, msg("it was published on {day}.", day=act["day"]))
    else:
        news = msg("it was published on {day}, before the review was concluded.", day=act["day"])
        tell(act, submission, news, alarm=submission.is_open)
    calendar.refresh(act.actor, submission.mandate)


def _withdraw(act: Act[Submission]) -> None:
    act.target.status = Status.WITHDRAWN
    act.target.save(update_fields=["status"])
    tell(act, act.target, msg("it has been withdrawn."))
    calendar.refresh(act.actor, act.target.mandate)


def _is_running(mandate: Mandate) -> bool:
    return mandate.fund.is_effective


FUND_STEPS = [
    Step[Mandate](
        "submit_report",
        msg("Send a report for review"),
        _SENDS,
        _submit,
        forms.ReportForm,
        _check_report,
        _is_running,
        place="fund_reports",
    ),
    Step[Mandate](
        "submit_disclosure",
        msg("Send another disclosure for review"),
        _SENDS,
        _submit,
        forms.DisclosureForm,
        lambda act: pdf.require_glyphs(act["name"]),
        _is_running,
        place="fund_reports",
    ),
]
STEPS = [
    Step[Submission](
        "answer",
        msg("Answer a query"),
        _SENDS,
        _answer,
        forms.AnswerForm,
        _check_answer,
        lambda submission: submission.status == Status.QUERIED,
        four_eyes=False,
    ),
    Step[Submission](
        "revise",
        msg("Send a new version"),
        _SENDS,
        _revise,
        forms.VersionForm,
        _check_revision,
        lambda submission: submission.status != Status.WITHDRAWN,
        intro=msg("A file that is left out stays as it is. The review starts again, and any confirmation lapses."),
    ),
    Step[Submission](
        "add_audit_report",
        msg("Send the audit report"),
        _SENDS,
        _add_audit_report,
        forms.AuditForm,
        when=lambda submission: submission.kind == "annual" and submission.is_open,
    ),
    Step[Submission](
        "publish",
        msg("Record its publication"),
        _SENDS,
        _publish,
        forms.PublicationForm,
        _check_publication,
        lambda each: each.kind != "monthly" and each.status != Status.WITHDRAWN and not each.published_on,
    ),
    Step[Submission](
        "withdraw",
        msg("Withdraw"),
        _SENDS,
        _withdraw,
        ReasonForm,
        when=lambda submission: submission.is_open and not submission.period and not submission.published_on,
    ),
]
