"""The list of a fund's reviews, and one day's review."""

from datetime import date
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from accounts.books import pricing
from accounts.valuation import badges, selectors, services, signoff
from accounts.valuation.forms import CommentForm, ReviewFilter, SignOffForm
from accounts.valuation.models import Break, Comparison, Review, SignOff
from accounts.valuation.rules.comparison import CAUSES, Result
from accounts.valuation.views import charts, sides
from custody.access.actors import require
from custody.access.roles import Ability
from custody.core.messages import Refusal, msg
from custody.portal.forms import submit
from custody.portal.grid import Column, Grid, figure, list_page, wants_excel
from custody.portal.values import Change
from funds.intake.selectors import visible_files
from funds.registry.pages import FundRequest, fund_page


def review_or_404(request: FundRequest, day: date) -> Review:
    found = selectors.visible_reviews(request.user).select_related("day").defer("day__snapshot", "day__securities")
    return get_object_or_404(found, book__mandate=request.mandate, date=day)


@fund_page(Ability.READ_FUNDS)
def reviews(request: FundRequest) -> HttpResponse:
    rows = selectors.visible_reviews(request.user).filter(book__mandate=request.mandate)
    chart = None if wants_excel(request) else charts.deviations(rows, request.mandate)
    rows = rows.select_related("comparison", "table").defer("comparison__ours", "comparison__theirs").order_by("-date")
    columns = [
        Column(_("Date"), "date", link=Review.get_absolute_url),
        Column(_("Verdict"), lambda review: badges.verdict(review.verdict)),
        Column(_("Sign-off"), badges.signing),
        Column(_("Difference"), lambda review: review.comparison and Change(review.comparison.difference)),
        Column(_("Version"), lambda review: review.table and review.table.version),
    ]
    rows = rows.filter(outcome="") if request.GET.get("unsigned") else rows
    empty = _("A review appears here when a day is closed or the manager's table comes.")
    return list_page(
        request, Grid(_("NAV reviews"), columns, rows, empty), filters=ReviewFilter(request.GET), chart=chart
    )


@fund_page(Ability.READ_FUNDS, ("GET", "POST"))
def review(request: FundRequest, day: date) -> HttpResponse:
    user, found = request.user, review_or_404(request, day)
    comparison, action = found.comparison, request.POST.get("action")
    comment = CommentForm(request.POST if request.method == "POST" and action != "sign" else None)
    signing = SignOffForm(request.POST if action == "sign" else None, initial=_proposal(comparison))
    if not user.is_custodian:
        del comment.fields["is_internal"]

    def say(data: dict[str, Any]) -> Review:
        services.comment(user, found, **data)
        return found

    def sign(data: dict[str, Any]) -> object:
        if not comparison or data.pop("comparison") != comparison.pk:
            raise Refusal(msg("The day has since been signed, or compared afresh."))
        return signoff.request(user, comparison, **data)

    if request.method == "POST":
        require(user, Ability.KEEP_BOOKS if signing.is_bound else Ability.COMMENT)
        if response := submit(request, signing, sign) or submit(request, comment, say):
            return response
    context = {
        "title": f"{_('NAV review')} {day}",
        "status": badges.verdict(found.verdict),
        "review": found,
        "comment_form": comment,
        "sign_form": signing,
        "comments": selectors.visible_comments(user, found),
        "history": _history(request, found).table(),
        "versions": _versions(request, found).table(),
    }
    if found.day and (user.is_custodian or comparison):
        columns = [Column(_("Security"), lambda each: each[0]), Column(_("Note"), lambda each: each[1])]
        flagged = list(pricing.flags(found.day.state).items())
        context["prices"] = Grid(_("Not at the day's market price"), columns, flagged).table()
    if comparison:
        result, linked = selectors.side_by_side(comparison), user.can(Ability.READ_BOOKS)
        breaks = _breaks(request, comparison, result)
        if wants_excel(request):
            return list_page(request, breaks)
        context |= {
            "difference": Change(comparison.difference),
            "signed": SignOff.objects.filter(comparison=comparison).first(),
            "outcome": badges.outcome(found.outcome),
            "pending": signoff.pending(found) if user.is_custodian else None,
            "breaks": breaks.table(),
            "classes": sides.classes(result).table(),
            "sides": [grid(result, found, linked=linked).table() for grid in (sides.holdings, sides.accounts)],
        }
    return render(request, "valuation/review.html", context)


def _proposal(comparison: Comparison | None) -> dict[str, object]:
    """Dissent is never the default."""
    if comparison is None:
        return {}
    return {
        "comparison": comparison.pk,
        "outcome": SignOff.CONFIRMED if comparison.verdict in ("agreed", "differs") else "",
    }


def subject_names(result: Result) -> dict[str, object]:
    """Of the accounts and securities that a break may be about. The custodian's name goes before the manager's."""
    names: dict[str, object] = {pair.account: pair.name for pair in result.accounts}
    return names | {held.security: held.name for pair in result.holdings for held in reversed(pair) if held}


def _breaks(request: FundRequest, comparison: Comparison, result: Result) -> Grid:
    review, explanations = comparison.review, selectors.explanations(comparison)
    names = subject_names(result)
    explains = request.user.can(Ability.KEEP_BOOKS) and not review.outcome and not wants_excel(request)

    def explanation(found: Break) -> str | None:
        return explanations.get(str(found.pk)) or (_("Explain") if explains else None)

    columns = [
        Column(_("Cause"), lambda found: CAUSES[found.cause]),
        Column(_("Subject"), lambda found: f"{found.subject} {names.get(found.subject, '')}"),
        Column(_("Custodian"), figure("ours")),
        Column(_("Manager"), figure("theirs")),
        Column(_("Effect on net assets"), lambda found: Change(found.amount)),
        Column(
            _("Explanation"),
            explanation,
            lambda found: review.url("explain", found.pk) if explains else None,
            "prose",
        ),
    ]
    return Grid(f"{_('Breaks')} {review.date}", columns, comparison.breaks.all(), _("There is no break."))


def _history(request: FundRequest, review: Review) -> Grid:
    def signed(comparison: Comparison) -> SignOff | None:
        return getattr(comparison, "sign_off", None)

    def navs(comparison: Comparison) -> str:
        return "  ".join(f"{nav.share_class} {nav.published}" for nav in comparison.day.navs.all())

    def document(comparison: Comparison) -> str | None:
        return review.url("confirmation", s.pk) if (s := signed(comparison)) and s.confirmation_id else None

    columns = [
        Column(_("Time"), "made_at"),
        Column(_("Version"), "table.version"),
        Column(_("{figure} (custodian)").format(figure=_("Unit NAV")), navs),
        Column(_("Verdict"), lambda comparison: badges.verdict(comparison.verdict)),
        Column(_("Difference"), lambda comparison: Change(comparison.difference)),
        Column(_("Sign-off"), lambda comparison: badges.outcome(s.outcome if (s := signed(comparison)) else "")),
        Column(_("Confirmation"), lambda comparison: document(comparison) and "PDF", document),
    ]
    rows = review.comparisons.select_related("table", "sign_off", "day").prefetch_related("day__navs")
    return Grid(_("Every comparison"), columns, rows.defer("ours", "theirs", "day__snapshot").order_by("-pk"))


def _versions(request: FundRequest, review: Review) -> Grid:
    rows = review.tables.select_related("file__sender", "file__stored").order_by("-version")
    seen = set(visible_files(request.user).filter(pk__in=rows.values("file")).values_list("pk", flat=True))
    columns = [
        Column(_("Version"), "version"),
        Column(_("File"), "file.name", lambda table: table.file.get_absolute_url() if table.file_id in seen else None),
        Column(_("Sent by"), lambda table: table.file.sender or _("Operator")),
        Column(_("Received at"), "file.received_at"),
        Column("SHA-256", lambda table: table.file.stored.sha256[:16], style="font-monospace"),
    ]
    return Grid(_("The manager's tables"), columns, rows)
