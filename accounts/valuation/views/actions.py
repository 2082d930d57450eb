"""Explaining a break, mapping a manager's accounts, and fetching a confirmation."""

from datetime import date
from typing import Any

from django.db import transaction
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from accounts.valuation import confirmation, selectors, services
from accounts.valuation.forms import ExplanationForm, MappingForm
from accounts.valuation.models import Break, Review, SignOff
from accounts.valuation.rules.comparison import CAUSES
from accounts.valuation.views.reviews import review_or_404, subject_names
from custody.access.roles import Ability
from custody.portal.forms import bind, form_page
from custody.portal.pages import download, reporting_refusals
from custody.portal.values import Change
from funds.archive import services as archive
from funds.registry import services as registry
from funds.registry.pages import FundRequest, fund_page


@fund_page(Ability.KEEP_BOOKS, ("GET", "POST"))
def explain(request: FundRequest, day: date, pk: int) -> HttpResponse:
    review = review_or_404(request, day)
    found = get_object_or_404(Break, comparison__review=review, pk=pk)

    def save(data: dict[str, Any]) -> Review:
        services.explain(request.user, found, data["text"])
        return review

    form = bind(request, ExplanationForm, initial={"text": selectors.explanations(found.comparison).get(str(pk))})
    names = subject_names(selectors.side_by_side(found.comparison))
    facts = [
        (_("Cause"), CAUSES[found.cause]),
        (
            _("Subject"),
            f"{found.subject} {names.get(found.subject, '')}",
        ),
        (_("Effect on net assets"), Change(found.amount)),
    ]
    return form_page(request, f"{_('Explain')} {day}", form, save, button=_("Save"), facts=facts)


@fund_page(Ability.KEEP_BOOKS, ("GET", "POST"))
def mapping(request: FundRequest, day: date) -> HttpResponse:
    review = review_or_404(request, day)
    if not review.table_id:
        raise Http404
    with reporting_refusals(request):
        accounts = dict.fromkeys(
            (row.account, row.name) for row, left in services.read_table(review).remainders().items() if left
        )
        form = bind(request, MappingForm, accounts=list(accounts), saved=selectors.saved_mapping(request.mandate, day))

        def save(data: dict[str, Any]) -> Review:
            services.save_mapping(request.user, review, form.choices())
            return review

        intro = _("Say which of our accounts each of the manager's is. It is saved for all of this manager's tables.")
        return form_page(request, _("Map the manager's accounts"), form, save, intro=intro, button=_("Save"))
    return redirect(review)


@fund_page(Ability.READ_FUNDS)
def issued(request: FundRequest, day: date, pk: int) -> HttpResponse:
    review = review_or_404(request, day)
    stored = get_object_or_404(SignOff, comparison__review=review, pk=pk).confirmation
    if stored is None:
        raise Http404
    with reporting_refusals(request), transaction.atomic():
        content = archive.read(stored)
        registry.record(request.user, "confirmation.downloaded", request.mandate, day, sha256=stored.sha256)
        return download(content, f"净值复核确认_{request.subject}_{day:%Y%m%d}.pdf", "application/pdf")
    return redirect(review)


@fund_page(Ability.READ_BOOKS)
def draft(request: FundRequest, day: date) -> HttpResponse:
    review = review_or_404(request, day)
    if not review.day_id:
        raise Http404
    with reporting_refusals(request):
        return download(
            confirmation.draft(review), f"净值复核确认_草稿_{request.subject}_{day:%Y%m%d}.pdf", "application/pdf"
        )
    return redirect(review)
