"""A fund's notices of authorisation and designated accounts, one notice, and its specimens."""

from datetime import date

from django.db import transaction
from django.db.models import Q
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.payments import authority
from accounts.payments.models import Authorisation, Coverage, Payee
from accounts.payments.steps.authority import NOTICES, PLACE, kinds_of, rights_of
from custody.access.models import User
from custody.access.roles import Ability
from custody.audit import trail
from custody.core.dates import business_today
from custody.portal.grid import Column, Grid, Link, list_page
from custody.portal.pages import StaffRequest, download, page, reporting_refusals
from custody.portal.values import Badge
from custody.workflows import history
from funds.archive import services as archive
from funds.archive.models import Document
from funds.registry.pages import FundRequest, fund_page
from funds.registry.workflows import FUNDS

Status = Authorisation.Status


def _status(notice: Authorisation) -> Badge:
    tones = {"confirmed": "success", "sent": "warning", "rejected": "danger"}
    return Badge(notice.get_status_display(), tones.get(notice.status, "secondary"))


def _effect(coverage: Coverage, in_force: Authorisation | None) -> Badge | None:
    if coverage.notice == in_force:
        return Badge(_("In force"), "success")
    if coverage.notice.status not in authority.LIVE or not coverage.effective_at:
        return None
    is_future = coverage.effective_at > timezone.now()
    return Badge(_("Not yet in force"), "warning") if is_future else Badge(_("Replaced"), "secondary")


def _payees(request: FundRequest) -> Grid:
    current = set(authority.designated(request.mandate, business_today()).values())
    columns = [
        Column(_("For"), Payee.get_purpose_display),
        Column(_("Payee"), "name"),
        Column(_("Payee's account"), "number"),
        Column(_("Payee's bank"), "bank"),
        Column(_("In effect from"), "effective"),
        Column(_("Status"), lambda each: Badge(_("In force"), "success") if each in current else None),
    ]
    empty = _("None yet. Fees and redemptions wait until their accounts are designated.")
    rows = request.mandate.payees.filter(letter__manager__start__lte=request.last_day or date.max)
    return Grid(_("Designated accounts"), columns, rows.order_by("-pk"), empty)


@fund_page(Ability.READ_PAYMENTS)
def authorisations(request: FundRequest) -> HttpResponse:
    user, mandate = request.user, request.mandate
    in_force = authority.in_force(mandate, timezone.now())
    columns = [
        Column(_("Number of the notice"), "notice.reference", lambda each: each.notice.get_absolute_url()),
        Column(_("Status"), lambda each: _status(each.notice)),
        Column(_("Sent at"), "notice.sent_at"),
        Column(_("In effect from"), "effective_at"),
        Column(_("Effect"), lambda each: _effect(each, in_force)),
        Column(_("Original received on"), "notice.original_received_on"),
    ]
    rows = mandate.coverages.filter(notice__in=NOTICES.visible(user)).select_related("notice").order_by("-pk")
    empty = _("No notice yet. Without one, every instruction is refused. The manager's signer drafts it on this page.")
    grid = Grid(_("Authorisation"), columns, rows, empty)
    return list_page(request, grid, tables=[_payees(request).table()], **FUNDS.offers(user, mandate, PLACE))


def _paper_url(notice: Authorisation, document: int) -> str:
    return reverse("authorisation_paper", args=[notice.pk, document])


def _people(notice: Authorisation, codes: set[str]) -> Grid:
    columns = [
        Column(_("Person"), "user"),
        Column(_("Rights"), rights_of),
        Column(_("Kinds of instruction"), kinds_of),
        Column(_("Funds"), lambda each: " ".join(code for code in each.funds if code in codes)),
        Column(_("Specimen of the signature"), "specimen.title", lambda each: _paper_url(notice, each.specimen_id)),
    ]
    return Grid(_("People"), columns, notice.signatories.select_related("user", "specimen"))


@page(Ability.READ_PAYMENTS)
def authorisation(request: FundRequest, pk: int) -> HttpResponse:
    user = request.user
    notice = get_object_or_404(NOTICES.visible(user), pk=pk)
    NOTICES.frame(request, notice)
    facts = [
        (_("Manager"), notice.manager),
        (_("To take effect at"), notice.stated_at or _("As soon as it can")),
        (_("Sent at"), notice.sent_at),
        (_("Confirmed at"), notice.confirmed_at),
        (_("Original received on"), notice.original_received_on),
    ]
    covered, offers = list(NOTICES.seen(user, notice)), NOTICES.offers(user, notice)
    grids = [Grid(_("Funds"), [Column(_("Fund"), "mandate"), Column(_("In effect from"), "effective_at")], covered)]
    if authority.is_privy(user):
        own = NOTICES.taken(notice).filter(Q(maker__organisation=user.employer) | Q(step__in=("reject", "withdraw")))
        grids += [_people(notice, {each.mandate.fund.code for each in covered}), history.grid(own)]
        offers["steps"] += [
            Link(_("The sealed notice"), _paper_url(notice, notice.scan_id)),
            Link(_("Specimen of the reserved seal"), _paper_url(notice, notice.seal_id)),
        ]
    context = {
        "title": _("Notice of authorisation {notice}").format(notice=notice),
        "status": _status(notice),
        "facts": facts,
        "tables": [grid.table() for grid in grids],
    }
    return render(request, "portal/record.html", context | offers)


def paper(user: User, pk: int, document: int) -> HttpResponse:
    notice = get_object_or_404(NOTICES.visible(user), pk=pk)
    own = (notice.scan_id, notice.seal_id, *notice.signatories.values_list("specimen", flat=True))
    if document not in own or not authority.is_privy(user):
        raise Http404
    version = Document.objects.get(pk=document).latest
    content = archive.read(version.stored)
    with transaction.atomic():
        trail.record(user, "authorisation.opened", NOTICES.scope(user, notice), notice=pk, document=document)
    return download(content, version.name)


@page(Ability.READ_PAYMENTS)
def authorisation_paper(request: StaffRequest, pk: int, document: int) -> HttpResponse:
    with reporting_refusals(request):
        return paper(request.user, pk, document)
    return redirect("authorisation", pk)
