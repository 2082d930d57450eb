"""A fund's terms: those in force, each version, and what it changed."""

from datetime import date
from operator import itemgetter

from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _
from rest_framework.decorators import api_view
from rest_framework.request import Request
from rest_framework.response import Response

from custody.access.models import User
from custody.access.roles import Ability
from custody.audit import trail
from custody.core.dates import business_today
from custody.core.digests import jsonable
from custody.portal.api import staff
from custody.portal.grid import Column, Grid, Link
from custody.portal.pages import download
from custody.portal.templatetags.portal import in_chinese
from custody.portal.values import Badge
from funds.archive.models import Document
from funds.archive.selectors import visible_documents
from funds.registry import amendments, selectors
from funds.registry.models import Fund, Mandate, TermsVersion
from funds.registry.pages import FundRequest, fund_page
from funds.registry.periods import periods
from funds.registry.workflows import FUNDS
from funds.terms import Clause, Terms, answers, wording, writing


def _cite(clause: Clause | None) -> str:
    if clause is None:
        return "—"
    title = clause.title_zh if in_chinese() else clause.title
    return clause.number if title == clause.number else f"{clause.number} {title}"


def terms_grid(terms: Terms) -> Grid:
    columns = [
        Column(_("Item"), "label"),
        Column(_("What was agreed"), "value", style="prose"),
        Column(_("Clause"), lambda item: _cite(item.clause)),
    ]
    return Grid(_("Terms"), columns, wording.describe(terms))


def _periods(fund: Fund) -> Grid:
    columns = [
        Column(
            _("Period"),
            lambda row: Badge(_("Open period"), "success") if row[0] else Badge(_("Closed period"), "secondary"),
        ),
        Column(_("First day"), itemgetter(1)),
        Column(_("Last day"), itemgetter(2)),
    ]
    return Grid(_("Open and closed periods"), columns, list(periods(fund)))


def _signed(user: User, mandate: Mandate) -> dict[int, Document]:
    """By the version's number."""
    signed = visible_documents(user).filter(mandate=mandate, subject__startswith="terms:").order_by("pk")
    return {int(document.subject.partition(":")[2]): document for document in signed}


def _changes(version: TermsVersion, versions: list[TermsVersion]) -> list[str]:
    before = versions[max(version.number - 2, 0)].terms
    changes = list(amendments.difference_facts(before, version.terms)) or amendments.whole_difference(
        before, version.terms
    )
    return [f"{label}: {change}" for label, change in changes]


def _versions(request: FundRequest, versions: list[TermsVersion]) -> Grid:
    documents = _signed(request.user, request.mandate)
    columns = [
        Column(_("Version"), "number", lambda version: f"?version={version.number}"),
        Column(
            _("In force from"),
            lambda v: _("The fund's first day") if v.effective == date.min else v.effective,
            style="tight",
        ),
        Column(_("Changes"), lambda version: "\n".join(_changes(version, versions)), style="prose"),
        Column(
            _("Signed document"),
            lambda v: documents.get(v.number),
            lambda v: documents[v.number].get_absolute_url() if v.number in documents else None,
        ),
    ]
    return Grid(_("Versions"), columns, versions[::-1])


@fund_page(Ability.READ_FUNDS)
def terms(request: FundRequest) -> HttpResponse:
    mandate, fund = request.mandate, request.mandate.fund
    versions = list(mandate.versions.order_by("number"))
    in_force = [version for version in versions if version.effective <= business_today()] or versions[:1]
    shown = next((version for version in versions if str(version.number) == request.GET.get("version")), in_force[-1])
    facts = [
        (_("Manager"), selectors.current_manager(mandate).organisation),
        (_("Custodian"), mandate.organisation),
        (_("Effective date") if fund.is_effective else _("Planned effective date"), fund.effective),
        (_("Version of the terms"), shown.number),
        (_("Tax"), _("The fund has no tax profile, and is charged no tax.")),
    ]
    dated = [_periods(fund)] if shown.terms.operation == "periodic_open" else []
    context = {
        "title": _("Terms"),
        "status": None if shown == in_force[-1] else Badge(_("Not the version in force today"), "warning"),
        "facts": facts,
        "warnings": answers.questions(shown.terms) if shown.terms.has_fee("unstated") else [],
        "tables": [grid.table() for grid in (terms_grid(shown.terms), *dated, _versions(request, versions))],
    }
    offers = FUNDS.offers(request.user, mandate, "terms")
    offers["steps"].append(Link(_("Download as YAML"), mandate.url("terms_file", shown.number)))
    return render(request, "portal/record.html", context | offers)


def _file(user: User, mandate: Mandate, number: int) -> HttpResponse:
    version = get_object_or_404(mandate.versions, number=number)
    with transaction.atomic():
        trail.record(user, "terms.downloaded", selectors.scope_for(user, mandate), number=number)
    return download(writing.as_yaml(version.terms), f"{mandate.fund.code}-terms-{number}.yaml", "application/yaml")


@fund_page(Ability.READ_FUNDS)
def terms_file(request: FundRequest, number: int) -> HttpResponse:
    return _file(request.user, request.mandate, number)


@api_view()
def api_terms_file(request: Request, code: str, number: int) -> HttpResponse:
    user = staff(request, Ability.READ_FUNDS)
    return _file(user, selectors.mandate_or_404(user, code), number)


@api_view()
def api_terms(request: Request, code: str) -> Response:
    user = staff(request, Ability.READ_FUNDS)
    mandate = selectors.mandate_or_404(user, code)
    stored, documents = list(mandate.versions.order_by("number")), _signed(user, mandate)
    versions = [
        {
            "number": each.number,
            "effective": None if each.effective == date.min else each.effective,
            "terms": each.data,
            "changes": _changes(each, stored),
            "document": documents[each.number].pk if each.number in documents else None,
        }
        for each in stored
    ]
    return Response(
        jsonable({"versions": versions, "open_periods": list(mandate.fund.open_periods.values("id", "first", "last"))})
    )
