"""The three kinds of record, as the API gives them."""

from typing import Any

from django.db.models import QuerySet

from custody.access.models import User
from custody.access.roles import Ability
from custody.core.messages import Refusal
from custody.workflows import history
from funds.archive.models import Version
from funds.registry.workflows import FundRecords
from reporting.periodic import recomputing, selectors
from reporting.periodic.models import Issue, Report, Submission
from reporting.periodic.papers import drafting
from reporting.periodic.timetable import Timetable


def _file(version: Version | None) -> str | None:
    return version.url("api_document_file") if version else None


def _problems(refusal: Refusal) -> list[str]:
    return list(map(str, refusal.problems))


class Submissions(FundRecords[Submission]):
    name, tab, ability = "submissions", "fund_reports", Ability.READ_REPORTS
    filters = {"fund": "mandate__fund__code", "kind": "kind", "period": "period", "status": "status"}

    def visible(self, user: User) -> QuerySet[Submission]:
        return selectors.visible_submissions(user)

    def data(self, user: User, target: Submission) -> dict[str, Any]:
        names = ("id", "kind", "status", "received_on", "concluded_on", "published_on", "filed_on")
        facts = {"fund": target.mandate.fund.code, "period": target.period or None, "title": str(target.title)}
        return {name: getattr(target, name) for name in names} | facts

    def details(self, user: User, target: Submission) -> dict[str, Any]:
        timetable = Timetable(target.mandate)
        dates = {"review_due": timetable.review(target)[0], "publication_due": timetable.publication(target)}
        squeeze, editions = timetable.squeeze(target), target.editions.select_related("text", "workbook")
        issued = selectors.visible_issues(user).filter(edition__submission=target).order_by("pk")
        return {
            **{name: due.date if due else None for name, due in dates.items()},
            **self._checks(target),
            "warning": str(squeeze) if squeeze else None,
            "audit_report": _file(target.audit_report),
            "versions": [
                {"number": e.number, "received_on": e.received_on, "text": _file(e.text), "workbook": _file(e.workbook)}
                for e in editions.order_by("number")
            ],
            "queries": list(target.queries.order_by("pk").values("id", "text", "asked_at", "answer", "answered_at")),
            "issued": list(map(selectors.issue_data, issued)),
        }

    def _checks(self, target: Submission) -> dict[str, Any]:
        if not target.period:
            return {"checks": None, "problems": []}
        try:
            checks = recomputing.recompute(target.mandate, target.span).compare(target.latest.stated)
        except Refusal as refusal:
            return {"checks": None, "problems": _problems(refusal)}
        names, language = ("ours", "theirs", "verdict"), selectors.language()
        found = [c.place._asdict() | {"label": c.label(language)} | {n: getattr(c, n) for n in names} for c in checks]
        return {"checks": found, "problems": []}


class Reports(FundRecords[Report]):
    name, tab, ability = "reports", "fund_reports", Ability.READ_BOOKS
    filters = {"fund": "mandate__fund__code", "kind": "kind", "period": "period"}

    def visible(self, user: User) -> QuerySet[Report]:
        return selectors.visible_reports(user)

    def data(self, user: User, target: Report) -> dict[str, Any]:
        names = ("id", "kind", "period", "status", "first_issued_on")
        return {name: getattr(target, name) for name in names} | {"fund": target.mandate.fund.code}

    def details(self, user: User, target: Report) -> dict[str, Any]:
        try:
            draft = drafting.draft(target)
            found = {"content": draft.paper.to_json(), "open_matters": list(map(str, draft.matters)), "problems": []}
        except Refusal as refusal:
            found = {"content": None, "open_matters": None, "problems": _problems(refusal)}  # type: ignore[dict-item]
        issued = selectors.visible_issues(user).filter(report=target).order_by("pk")
        return found | {"issued": list(map(selectors.issue_data, issued)), "history": history.data(self.taken(target))}


class Issues(FundRecords[Issue]):
    name, tab, ability = "issued", "fund_reports", Ability.READ_REPORTS
    filters = {"fund": "mandate__fund__code", "year": "year", "serial": "serial"}

    def visible(self, user: User) -> QuerySet[Issue]:
        return selectors.visible_issues(user)

    def data(self, user: User, target: Issue) -> dict[str, Any]:
        return selectors.issue_data(target)


SUBMISSIONS, REPORTS, ISSUES = Submissions(), Reports(), Issues()
