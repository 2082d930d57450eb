"""Finding, reading and fetching documents."""

from contextlib import suppress

from django.core.paginator import Paginator
from django.db import transaction
from django.db.models import Q, QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from rest_framework.decorators import api_view
from rest_framework.request import Request

from custody.access.models import User
from custody.access.roles import Ability
from custody.audit import trail
from custody.core.messages import Refusal
from custody.portal.api import staff
from custody.portal.grid import Column, Grid, Link, list_page
from custody.portal.pages import StaffRequest, download, page, reporting_refusals
from custody.portal.values import Badge
from custody.workflows import history
from funds.archive import contents, retention, selectors, services
from funds.archive.categories import CATEGORIES
from funds.archive.forms import DocumentFilter
from funds.archive.models import Document, Version
from funds.archive.workflows import DOCUMENTS
from funds.registry.pages import FundRequest, enter, fund_page
from funds.registry.selectors import scope_for
from funds.registry.workflows import FUNDS

_PAGES_AT_ONCE = 3
_TEXT_SHOWN = 6000


def _kept_until(document: Document) -> object:
    if document.disposal_id:
        return Badge(_("Disposed of"), "secondary")
    return retention.expiry(document) or _("{years} years after the fund ends").format(years=document.retention_years)


def _grid(request: StaffRequest, found: QuerySet[Document], *leading: Column) -> Grid:
    columns = [
        Column(_("Title"), "title", Document.get_absolute_url),
        *leading,
        Column(_("Category"), "category_name", order="category"),
        Column(_("Period"), "period", style="tight"),
        Column(_("Date"), "date", style="tight"),
        Column(_("Who may see it"), Document.get_audience_display, order="audience"),
        Column(_("Kept until"), _kept_until),
    ]
    found = found.filter(category=category) if (category := request.GET.get("category")) else found
    found = found.filter(period__startswith=request.GET.get("period", "").strip())
    text = request.GET.get("q", "").strip()
    rows = selectors.search(found, text).order_by("-date", "-pk")
    if text:
        rows = rows.alias(by_title=Q(title__icontains=text)).order_by("-by_title", "-date", "-pk")
    return Grid(
        _("Archive"),
        columns,
        rows,
        _("No document was found. Documents are filed from a fund's archive page."),
        searchable=True,
    )


@page(Ability.READ_FUNDS)
def documents(request: StaffRequest) -> HttpResponse:
    grid = _grid(request, selectors.visible_documents(request.user), Column(_("Fund"), "mandate.fund.code"))
    steps = [Link(_("Unfiled uploads"), reverse("unfiled"))] if request.user.can(Ability.KEEP_ARCHIVE) else []
    return list_page(request, grid, filters=DocumentFilter(request.GET), steps=steps)


@fund_page(Ability.READ_FUNDS)
def fund_documents(request: FundRequest) -> HttpResponse:
    user, mandate = request.user, request.mandate
    offers = FUNDS.offers(user, mandate, "fund_documents")
    if user.is_custodian:
        offers["steps"].append(Link(_("Holds, disposal and export"), mandate.url("retention")))
    grid = _grid(request, selectors.visible_documents(user).filter(mandate=mandate))
    return list_page(request, grid, filters=DocumentFilter(request.GET), **offers)


def _record_look(user: User, version: Version, event: str) -> None:
    with transaction.atomic():
        trail.record(
            user, event, scope_for(user, version.document.mandate), document=version.document_id, version=version.number
        )


def _preview(request: StaffRequest, version: Version) -> dict[str, object]:
    content = services.read(version.stored)
    _record_look(request.user, version, "document.viewed")
    if not (count := contents.page_count(content)):
        return {"text": contents.text_of(content)[:_TEXT_SHOWN]}
    shown = Paginator(range(1, count + 1), _PAGES_AT_ONCE).get_page(request.GET.get("page"))
    return {"page": shown, "pictures": [(number, version.url("document_page", number)) for number in shown]}


@page(Ability.READ_FUNDS)
def document(request: FundRequest, pk: int) -> HttpResponse:
    user, found = request.user, get_object_or_404(selectors.visible_documents(request.user), pk=pk)
    enter(request, found.mandate, "fund_documents")
    opens, facts = (
        selectors.opens_freely(found),
        [
            (_("Category"), found.category_name),
            (_("Period"), found.period),
            (_("Date"), found.date),
            (_("Who may see it"), found.get_audience_display()),
            (_("Kept until"), _kept_until(found)),
        ],
    )
    if CATEGORIES[found.category].kept_as == "contracts":
        facts.append((_("Original"), found.original_received_on or Badge(_("Not yet delivered"), "warning")))
    if user.is_custodian:
        facts += [(_("Legal hold"), hold.reason) for hold in retention.holds_on(found)]
    columns = [
        Column(_("Version"), "number"),
        Column(_("File"), "name", lambda version: version.url("document_file") if opens else None),
        Column(_("Bytes"), "stored.size"),
        Column(_("Sent by"), lambda version: version.sender or _("The system")),
        Column(_("Received at"), "added_at"),
        Column("SHA-256", "stored.sha256", style="details font-monospace"),
    ]
    versions = list(found.versions.select_related("stored", "sender").order_by("-number"))
    context = {
        "title": found.title,
        "facts": facts,
        "tables": [Grid(_("Versions"), columns, versions).table()],
        "opens": opens,
        "warnings": [remark for remarks in selectors.remarks for remark in remarks(found)],
    }
    if user.is_custodian and (steps := list(DOCUMENTS.taken(found))):
        context["history"] = history.grid(steps).table()
    if opens:
        with reporting_refusals(request):
            context |= _preview(request, versions[0])
    return render(request, "archive/document.html", context | DOCUMENTS.offers(user, found))


def _version(user: User, pk: int, number: int) -> Version:
    found = get_object_or_404(selectors.visible_documents(user), pk=pk)
    if not selectors.opens_freely(found):
        raise Http404
    return get_object_or_404(found.versions, number=number)


def _download(user: User, version: Version) -> HttpResponse:
    content = services.read(version.stored)
    _record_look(user, version, "document.downloaded")
    return download(content, version.name)


@page(Ability.READ_FUNDS)
def document_file(request: StaffRequest, pk: int, number: int) -> HttpResponse:
    version = _version(request.user, pk, number)
    with reporting_refusals(request):
        return _download(request.user, version)
    return redirect(version.document)


@never_cache
@api_view()
def api_document_file(request: Request, pk: int, number: int) -> HttpResponse:
    user = staff(request, Ability.READ_FUNDS)
    return _download(user, _version(user, pk, number))


@page(Ability.READ_FUNDS)
def document_page(request: StaffRequest, pk: int, number: int, leaf: int) -> HttpResponse:
    with suppress(Refusal):
        content = services.read(_version(request.user, pk, number).stored)
        if 1 <= leaf <= contents.page_count(content):
            return HttpResponse(contents.page_picture(content, leaf), "image/png")
    raise Http404
