"""Reports across funds, and a fund's Reports tab."""

from dataclasses import replace

from django.db.models import Q, QuerySet
from django.http import HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _

from custody.access.models import User
from custody.access.roles import Ability, Side
from custody.portal.filters import FundFilter
from custody.portal.grid import Column, Grid, Link, list_page
from custody.portal.pages import StaffRequest, page
from custody.portal.values import Badge
from funds.archive.selectors import visible_documents
from funds.duties import selectors as duties
from funds.duties.views import due_in_words, duty_status
from funds.registry.models import Mandate
from funds.registry.pages import FundRequest, fund_page
from funds.registry.workflows import FUNDS
from funds.terms.reports import DEADLINES
from reporting.periodic import selectors
from reporting.periodic.models import Issue, Report, Submission, titled
from reporting.periodic.papers.prose import OPINIONS
from reporting.periodic.rules.periods import PUBLIC
from reporting.periodic.timetable import Timetable

_TONES = {"confirmed": "success", "dissent": "danger", "withdrawn": "secondary"}
_LATEST = 20
_OWED = ("monthly_statement", *(f"{kind}_report" for kind in PUBLIC))


def submission_status(submission: Submission) -> Badge:
    return Badge(Submission.Status(submission.status).label, _TONES.get(submission.status, "warning"))


def report_status(report: Report) -> Badge:
    return Badge(_("Issued"), "success") if report.first_issued_on else Badge(_("Draft"), "warning")


def _standing(issue: Issue) -> Badge:
    return {
        "stands": Badge(_("It stands"), "success"),
        "superseded": Badge(_("Superseded"), "secondary"),
        "reopened": Badge(_("Books reopened since"), "danger"),
    }[issue.standing]


def issues_grid(found: QuerySet[Issue], *leading: Column) -> Grid:
    opinions = OPINIONS | dict(Submission.Status.choices)
    columns = [
        Column(_("Document number"), "number", Issue.get_absolute_url, "tight"),
        *leading,
        Column(_("Document"), "title"),
        Column(_("Kind of opinion"), lambda issue: opinions.get(issue.opinion)),
        Column(_("Status"), _standing),
        Column(_("Issued at"), "approval.decided_at", style="tight"),
        Column("PDF", lambda issue: "PDF", lambda issue: issue.pdf.url("document_file")),
        Column(
            "Excel", lambda issue: issue.workbook and "Excel", lambda i: i.workbook and i.workbook.url("document_file")
        ),
    ]
    empty = _("Nothing has been issued. A document appears here once its issue has been approved.")
    rows = found.select_related("report", "edition__submission").order_by("-pk")
    return Grid(_("Issued documents"), columns, rows, empty)


def papers_about(user: User, mandate: Mandate, topic: str) -> list[Grid]:
    """For the page of another record: what the custodian has issued on it, and what the manager has sent."""
    sent = visible_documents(user).filter(mandate=mandate, subject=topic, category="manager_report").order_by("pk")
    columns = [Column(_("Document"), "title", lambda each: each.get_absolute_url()), Column(_("Date"), "date")]
    return [issues_grid(selectors.visible_issues(user).filter(topic=topic)), Grid(_("Documents"), columns, sent)]


def _submissions(found: QuerySet[Submission], actions: list[Link], *leading: Column) -> Grid:
    columns = [
        Column(_("Document"), "title", Submission.get_absolute_url),
        *leading,
        Column(_("Status"), submission_status, order="status"),
        Column(_("Received on"), "received_on", style="tight"),
        Column(_("Review concluded on"), "concluded_on", style="tight"),
        Column(_("Published on"), "published_on", style="tight"),
    ]
    rows = found.alias(waits=Q(status__in=Submission.OPEN)).order_by("-waits", "-received_on", "-pk")
    intro = _("The manager's reports and disclosures that have been sent for review.")
    return Grid(
        _("Reports"),
        columns,
        rows,
        _("Nothing has been sent for review. The manager sends each report from the fund's page of reports."),
        intro,
        actions=actions,
    )


def _drafts(found: QuerySet[Report], *leading: Column) -> Grid:
    columns = [
        Column(_("Document"), "title", Report.get_absolute_url),
        *leading,
        Column(_("Status"), report_status),
        Column(_("Issued on"), "first_issued_on", style="tight"),
    ]
    empty = _("A draft appears when a period has ended.")
    return Grid(_("The custodian's reports"), columns, found.defer("prose").order_by("-ends", "-pk"), empty)


def _links(user: User, code: str = "") -> list[Link]:
    query = f"?fund={code}" if code else ""
    own = [Link(_("The custodian's reports"), reverse("own_reports") + query)] if user.can(Ability.READ_BOOKS) else []
    return [*own, Link(_("Issued documents"), reverse("issued") + query), Link(_("Check a PDF"), reverse("recognise"))]


def _fund_column() -> Column:
    return Column(_("Fund"), "mandate", order="mandate__fund__code")


def _of_fund(request: StaffRequest) -> Q:
    return Q(mandate__fund__code=code) if (code := request.GET.get("fund", "").strip()) else Q()


@page(Ability.READ_REPORTS)
def submissions(request: StaffRequest) -> HttpResponse:
    found = selectors.visible_submissions(request.user).filter(_of_fund(request))
    return list_page(
        request, _submissions(found, _links(request.user), _fund_column()), filters=FundFilter(request.GET)
    )


@page(Ability.READ_BOOKS)
def own_reports(request: StaffRequest) -> HttpResponse:
    found = selectors.visible_reports(request.user).filter(_of_fund(request))
    return list_page(request, _drafts(found, _fund_column()), filters=FundFilter(request.GET))


@page(Ability.READ_REPORTS)
def issued(request: StaffRequest) -> HttpResponse:
    found = selectors.visible_issues(request.user).filter(_of_fund(request))
    return list_page(request, issues_grid(found, _fund_column()), filters=FundFilter(request.GET))


def _still_to_send(user: User, mandate: Mandate) -> Grid:
    owed = duties.visible_duties(user).filter(duties.OUTSTANDING, mandate=mandate, party=Side.MANAGER, kind__in=_OWED)
    columns = [
        Column(_("Duty"), "title"),
        Column(_("Due"), due_in_words, style="tight"),
        Column(_("Status"), duty_status),
        Column(
            _("Workbook of figures"), lambda duty: _("Template"), lambda d: mandate.url("report_template", d.period)
        ),
    ]
    if user.can(Ability.SEND_REPORTS):
        send = FUNDS.url("submit_report", mandate)
        columns.append(Column(_("Action"), lambda duty: _("Send"), lambda duty: f"{send}?period={duty.period}"))
    unsent = owed.exclude(period__in=mandate.submissions.values("period")).order_by("-arises", "due")
    return Grid(_("Still to be sent"), columns, unsent, _("Nothing is owed."))


@fund_page(Ability.READ_REPORTS)
def fund_reports(request: FundRequest) -> HttpResponse:
    user, mandate = request.user, request.mandate
    timetable, effective = Timetable(mandate), mandate.fund.effective
    unsent = _still_to_send(user, mandate)
    if excused := [span for kind in PUBLIC for span in timetable.ended(kind) if span.is_excused(effective)]:
        names = "; ".join(str(titled(DEADLINES[span.kind], span)) for span in excused)
        note = _("Excused, as the fund was under two months old: {reports}").format(reports=names)
    grid = _submissions(selectors.visible_submissions(user).filter(mandate=mandate), _links(user, mandate.fund.code))
    tables = [unsent.table()]
    if user.can(Ability.READ_BOOKS):
        drafts = _drafts(selectors.visible_reports(user).filter(mandate=mandate))
        tables.append(drafts.head(_LATEST, f"{reverse('own_reports')}?fund={mandate.fund.code}"))
    grid = replace(grid, intro=f"{grid.intro} {note}") if excused else grid
    return list_page(request, grid, tables=tables, **FUNDS.offers(user, mandate, "fund_reports"))
