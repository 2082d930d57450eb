"""The custodian's own reports: drafted when a period ends, their prose edited, and issued."""

from django.db import transaction

from custody.access.actors import Actor, System
from custody.access.roles import Ability
from custody.audit import trail
from custody.core.dates import business_today
from custody.core.messages import Refusal, msg
from custody.runtime import pdf
from custody.workflows.steps import Act, Facts, Step
from funds.archive.models import Audience
from funds.duties import calendar
from funds.duties import services as duties
from funds.registry import selectors as funds
from funds.registry import services as registry
from reporting.periodic import forms, issuing
from reporting.periodic.models import REPORTED, Report
from reporting.periodic.papers import drafting
from reporting.periodic.papers.prose import CLEAN, PASSAGES, QUALIFIED, Opinion
from reporting.periodic.timetable import Timetable

JOB = "reports.draft"
_REVIEWS = Ability.REVIEW_REPORTS


@transaction.atomic
def draft_ended(mandate_id: int, actor: Actor = System.SCHEDULER) -> None:
    """Running it again does nothing. A custodian report is part of the manager's, and is excused with it."""
    mandate = registry.locked_mandate(mandate_id)
    if not mandate.fund.is_effective:
        return
    timetable, drafted = Timetable(mandate), set(mandate.reports.values_list("kind", "period"))
    new = Report.objects.bulk_create(
        Report(mandate=mandate, kind=kind, period=str(span), ends=span.last)
        for kind, lengths in REPORTED.items()
        for length in lengths
        for span in timetable.ended(length)
        if (kind, str(span)) not in drafted and not (kind == "custodian" and span.is_excused(mandate.fund.effective))
    )
    if new:
        trail.record(actor, "reports.drafted", mandate.scope, reports=[[each.kind, each.period] for each in new])
        message = msg("{fund}: new drafts of the custodian's reports: {count}.", fund=mandate, count=len(new))
        link, topic = mandate.url("fund_reports"), f"drafts:{mandate.pk}"
        duties.notify(actor, [mandate.scope], topic, str(new[0].pk), message, link, ability=_REVIEWS)
        calendar.refresh(actor, mandate)


def _edit(act: Act[Report]) -> None:
    report = act.target
    prose = report.prose | dict(act.data)
    report.prose = {
        name: text for name, text in prose.items() if text not in ("", PASSAGES[report.kind][name].standard)
    }
    report.save(update_fields=["prose"])


def _draft(act: Act[Report]) -> drafting.Draft:
    calendar.refresh(act.actor, act.target.mandate)  # missed duties are part of the record
    opinion = Opinion(act["opinion"], act["reason"]) if act["opinion"] else None
    return drafting.draft(act.target, opinion, act["correction"] or "")


def _check(act: Act[Report]) -> Facts:
    report, draft = act.target, _draft(act)
    if act["opinion"] == CLEAN and draft.matters and not act["reason"]:
        raise Refusal(msg("A clean opinion over these open matters needs a reason."), *draft.matters)
    if act["opinion"] == QUALIFIED and not draft.matters and not act["reason"]:
        raise Refusal(msg("The record shows no open matter. Say why the opinion is qualified."))
    if bool(report.first_issued_on) != bool(act["correction"]):
        raise Refusal(msg("The report has been issued since this was requested."))
    yield from ((msg("Open matter"), matter) for matter in draft.matters)
    yield from issuing.facts(act, report.mandate, draft.paper)


def _issue(act: Act[Report]) -> None:
    """Only the custodian report goes to the manager. Statements are the custodian's books."""
    report, draft = act.target, _draft(act)
    mandate, is_shared = report.mandate, report.kind == "custodian"
    manager = funds.manager_on(mandate, report.span.last)
    filing = {"category": "custodian_report", "period": report.period, "manager": manager}
    filing["audience"] = Audience.BOTH if is_shared else Audience.CUSTODIAN
    report.issues.filter(is_superseded=False).update(is_superseded=True)
    issued = issuing.issue(act, mandate, draft.paper, draft.day, filing, report=report, opinion=act["opinion"] or "")
    report.first_issued_on = report.first_issued_on or business_today()
    report.save(update_fields=["first_issued_on"])
    if is_shared:
        message = msg(
            "{fund}: “{report}” has been issued ({number}).", fund=mandate, report=report.title, number=issued
        )
        topic, link, told = f"report:{report.pk}", issued.get_absolute_url(), [Ability.SEND_REPORTS]
        duties.notify(act.actor, [manager.scope], topic, str(issued.pk), message, link, mail_to=told)
    calendar.refresh(act.actor, mandate)


STEPS = [
    Step[Report](
        "edit",
        msg("Edit the prose"),
        _REVIEWS,
        _edit,
        forms.ProseForm,
        lambda act: pdf.require_glyphs("".join(act.data.values())),
        four_eyes=False,
        intro=msg("Figures, findings and the opinion come from the record. Empty a passage to restore its wording."),
    ),
    Step[Report]("issue", msg("Issue the report"), _REVIEWS, _issue, forms.IssueForm, _check),
]
