"""Manual vouchers, and reopening days."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from accounts.books import adjustments, inputs, selectors
from accounts.books.forms import ReopeningForm, VoucherForm
from accounts.books.models import Voucher
from custody.access.roles import Ability
from custody.core.dates import DAY
from custody.core.money import total
from custody.portal.forms import bind, form_page
from custody.portal.grid import Column, Grid, Link, list_page
from custody.portal.values import Badge
from funds.intake.forms import ReasonForm
from funds.registry.pages import FundRequest, fund_page


@fund_page(Ability.READ_BOOKS)
def vouchers(request: FundRequest) -> HttpResponse:
    mandate, book = request.mandate, selectors.book_of(request.mandate)
    keeps, through = request.user.can(Ability.KEEP_BOOKS), selectors.closed_through(book)

    def status(voucher: Voucher) -> Badge:
        if voucher.cancellation_id:
            return Badge(_("Cancelled"), "secondary")
        return (
            Badge(_("Posted"), "success") if voucher.date <= through else Badge(_("Waits for its day-end"), "warning")
        )

    columns = [
        Column(_("Voucher"), "reference", link=lambda v: v.approval.get_absolute_url() if keeps else None),
        Column(_("Date"), "date"),
        Column(_("Memo"), "memo"),
        Column(_("Amount"), lambda v: total(line.amount for line in inputs.voucher_lines(v.lines) if line.amount > 0)),
        Column(_("Maker"), "approval.maker"),
        Column(_("Checker"), "approval.checker"),
        Column(_("Status"), status),
        Column(
            _("Action"),
            lambda v: _("Cancel") if keeps and not v.cancellation_id else None,
            link=lambda v: mandate.url("cancel_voucher", v.pk),
            is_action=True,
        ),
    ]
    rows = book.vouchers.select_related("approval__maker", "approval__checker").order_by("-date", "-pk")
    actions = [Link(_("New voucher"), mandate.url("new_voucher"))] if keeps else []
    empty = _("There is no voucher. A fund accountant enters one for what no file covers.")
    return list_page(request, Grid(_("Manual vouchers"), columns, rows, empty, actions=actions))


@fund_page(Ability.KEEP_BOOKS, ("GET", "POST"))
def new_voucher(request: FundRequest) -> HttpResponse:
    book = selectors.book_of(request.mandate)
    initial = {"day": selectors.closed_through(book) + DAY}
    return form_page(
        request,
        _("New voucher"),
        bind(request, VoucherForm, keys=adjustments.voucher_keys(book), initial=initial),
        lambda data: adjustments.request_voucher(request.user, request.mandate, **data),
        intro=_(
            "The subject is a security's code or a class, where one is needed. A quantity that leaves is negative."
        ),
        template="books/voucher.html",
    )


@fund_page(Ability.KEEP_BOOKS, ("GET", "POST"))
def cancel_voucher(request: FundRequest, pk: int) -> HttpResponse:
    voucher = get_object_or_404(Voucher, book__mandate=request.mandate, pk=pk)
    return form_page(
        request,
        f"{_('Cancel')} {voucher.reference}",
        bind(request, ReasonForm),
        lambda data: adjustments.request_cancellation(request.user, voucher, **data),
        facts=[(_("Date"), voucher.date), (_("Memo"), voucher.memo)],
    )


@fund_page(Ability.KEEP_BOOKS, ("GET", "POST"))
def reopen(request: FundRequest) -> HttpResponse:
    return form_page(
        request,
        _("Reopen days"),
        bind(request, ReopeningForm),
        lambda data: adjustments.request_reopening(request.user, request.mandate, **data),
        intro=_(
            "Every closed day from this one is reversed and replayed. Signed NAVs are kept. "
            "For a late trade or a corrected price, just upload the file: its approval reopens what it must."
        ),
    )
