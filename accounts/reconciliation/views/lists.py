"""The breaks, where each source stands, and each source's rows."""

import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from django.contrib.postgres.expressions import ArraySubquery
from django.db.models import Func, OuterRef, Q, QuerySet
from django.http import Http404, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.reconciliation import feeds, selectors, services
from accounts.reconciliation.forms import BreakFilter
from accounts.reconciliation.models import Advice, Break, Match, Run, of
from accounts.reconciliation.selectors import Party, Source
from accounts.reconciliation.steps import BREAKS, PLACE
from accounts.reconciliation.views import tables
from custody.access.roles import Ability
from custody.portal.grid import Column, Grid, Link, list_page
from custody.portal.pages import StaffRequest, page
from custody.portal.values import Badge, text
from custody.runtime import jobs
from funds.registry.models import Mandate
from funds.registry.pages import FundRequest, fund_page
from funds.registry.workflows import FUNDS


def _break_list(
    request: StaffRequest, title: str, found: QuerySet[Break], actions: list[Link], **context: Any
) -> HttpResponse:
    filters = BreakFilter(request.GET)
    rows = filters.narrow(found, request.user).defer("items").order_by("date", "pk")
    columns = tables.break_columns(with_fund="sources" not in context)
    empty = _("No breaks. Any difference appears here once an outside record has been loaded and matched.")
    grid = Grid(title, columns, rows, empty, actions=actions)
    return list_page(request, grid, "reconciliation/breaks.html", filters=filters, **context)


@page(Ability.READ_BOOKS)
def breaks(request: StaffRequest) -> HttpResponse:
    user = request.user
    has_pool = selectors.pooled(user.employer).exists() and selectors.sees_pool(user)
    actions = [Link(_("Pooled settlement reserve"), reverse("pool_reconciliation"))] if has_pool else []
    return _break_list(request, _("Reconciliation"), BREAKS.visible(user), actions)


def _rows_address(party: Party) -> Callable[[Source], str | None]:
    def address(source: Source) -> str | None:
        if not isinstance(party, Mandate):
            return reverse("pool_source", args=[source.feed])
        if source.feed == feeds.VAULT:
            return party.url("vault")
        return party.url("fund_source", source.feed) if source.feed in feeds.WITH_FILES else None

    return address


def _status(source: Source) -> Badge:
    return {
        "no_breaks": Badge(_("No breaks"), "success"),
        "breaks": Badge(_("Has breaks"), "danger"),
        "missing": Badge(_("Did not arrive"), "danger"),
        "waived": Badge(_("Not expected"), "secondary"),
        "none": Badge(_("Nothing received yet"), "secondary"),
    }[source.status]


def _overview(request: StaffRequest, party: Party, title: str, **context: Any) -> HttpResponse:
    columns = [
        Column(_("Source"), lambda source: feeds.FEEDS[source.feed].title, _rows_address(party)),
        Column(_("Status"), _status),
        Column(_("Received through"), "through"),
        Column(_("Matches"), lambda source: source.matches or None),
        Column(_("Unresolved breaks"), lambda source: source.breaks or None),
    ]
    kind, subject = services.job_of(party)
    job, run = jobs.pending().filter(kind=kind, subject=subject).first(), Run.objects.filter(**of(party)).first()
    upload = reverse("upload") + f"?fund={party.pk}" * isinstance(party, Mandate)
    return _break_list(
        request,
        title,
        BREAKS.visible(request.user).filter(**of(party)),
        [Link(_("Upload a file"), upload)] if request.user.can(Ability.RECONCILE) else [],
        sources=Grid(_("Sources"), columns, selectors.sources(party)).table(),
        ran_at=run and run.at and text(run.at),
        job=job,
        **context,
    )


@fund_page(Ability.READ_BOOKS)
def fund(request: FundRequest) -> HttpResponse:
    offers = FUNDS.offers(request.user, request.mandate, PLACE)
    return _overview(request, request.mandate, _("Reconciliation"), **offers)


def _pool(request: StaffRequest) -> Party:
    if not selectors.sees_pool(request.user):
        raise Http404
    return request.user.employer


@page(Ability.READ_BOOKS)
def pool(request: StaffRequest) -> HttpResponse:
    return _overview(request, _pool(request), _("Pooled settlement reserve"))


def _source(request: StaffRequest, party: Party, feed: str) -> HttpResponse:
    rows: QuerySet[Advice] = Advice.objects.current().filter(**of(party), feed=feed)
    if words := request.GET.get("q", "").strip():
        texts = ("reference", "subject", "counterparty", "memo")
        wanted = Q.create([(f"{name}__icontains", words) for name in texts], Q.OR)
        if amount := _amount(words):
            wanted |= Q(amount__in=(amount, -amount))
        rows = rows.filter(wanted)
    columns = tables.row_columns(feed)
    if feed in tables.MATCHED:
        holding = Func(OuterRef("pk"), template="ARRAY[%(expressions)s]", output_field=Match._meta.get_field("theirs"))
        matches = Match.objects.filter(theirs__contains=holding, is_void=False).values("pk")
        rows = rows.annotate(matches=ArraySubquery(matches))
        columns.append(Column(_("Status"), _matched, _match_address))
    empty = _("Nothing has come from this source. Upload its file, or put it in the watched folder.")
    grid = Grid(feeds.FEEDS[feed].title, columns, rows.order_by("-date", "-pk"), empty, searchable=True)
    return list_page(request, grid)


def _amount(words: str) -> Decimal | None:
    plain = words.replace(",", "").lstrip("+-")
    return Decimal(plain) if re.fullmatch(r"\d{1,15}(\.\d\d?)?", plain, re.ASCII) else None


def _matched(row: Any) -> Badge:
    return Badge(_("Matched"), "success") if row.matches else Badge(_("Not matched"), "warning")


def _match_address(row: Any) -> str | None:
    return reverse("reconciliation_match", args=row.matches[:1]) if row.matches else None


@fund_page(Ability.READ_BOOKS)
def fund_source(request: FundRequest, feed: str) -> HttpResponse:
    if feed not in feeds.OF_A_FUND or feed not in feeds.WITH_FILES:
        raise Http404
    return _source(request, request.mandate, feed)


@page(Ability.READ_BOOKS)
def pool_source(request: StaffRequest, feed: str) -> HttpResponse:
    if feed not in feeds.OF_THE_POOL:
        raise Http404
    return _source(request, _pool(request), feed)
