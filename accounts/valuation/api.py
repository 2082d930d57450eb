"""NAVs, reviews and what is said about them. The JSON of a fund's NAVs and of one review is that of `custody show`."""

from datetime import date
from typing import Any

from django import forms
from django.db.models import F, Q, QuerySet
from django.http import Http404
from django.urls import reverse
from rest_framework.decorators import api_view
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.valuation import selectors, services
from accounts.valuation.forms import CommentForm
from accounts.valuation.models import Comment, Review, SignOff
from accounts.valuation.rules.comparison import VERDICTS
from custody.access.actors import require
from custody.access.models import User
from custody.access.roles import Ability
from custody.core.digests import jsonable
from custody.core.messages import Refusal
from custody.portal.api import filtered, paged, refuse_other_filters, staff
from custody.portal.forms import DayField
from custody.workflows.routes import cleaned, form_data
from funds.registry import selectors as registry

FILTERS: dict[str, Any] = {
    "fund": "book__mandate__fund__code",
    "date": "date",
    "date_from": "date__gte",
    "date_to": "date__lte",
    "verdict": {verdict: Q(verdict=verdict) for verdict in VERDICTS},
    "sign_off": {outcome or "none": Q(outcome=outcome) for outcome in ("", SignOff.CONFIRMED, SignOff.DISSENT)},
}


class _Days(forms.Form):
    date_from = DayField(required=False)
    date_to = DayField(required=False)


@api_view()
def navs(request: Request, code: str) -> Response:
    user, query = staff(request, Ability.READ_FUNDS), request.query_params.copy()
    mandate = registry.mandate_or_404(user, code, past=True)
    for name in query.keys() - _Days.base_fields:
        del query[name]
    days = cleaned(_Days(query))
    first, last = days["date_from"] or date.min, days["date_to"] or date.max
    found = selectors.nav_data(user, mandate, first if first == last else None)
    return Response(jsonable([nav for nav in found if first <= nav["date"] <= last]))


def verdicts(user: User) -> QuerySet[Any]:
    """The closed days, without the statements that each comparison stores."""
    return (
        selectors.visible_reviews(user)
        .exclude(day=None)
        .values(
            *("date", "verdict", "outcome"),
            fund=F("book__mandate__fund__code"),
            difference=F("comparison__difference"),
            version=F("table__version"),
        )
    )


def verdict_data(row: dict[str, Any]) -> dict[str, Any]:
    url = reverse("api_review", args=[row["fund"], row["date"]])
    names = ("fund", "date", "verdict", "difference", "version")
    return {name: row[name] for name in names} | {"sign_off": row["outcome"] or None, "url": url}


@api_view()
def reviews(request: Request) -> Response:
    user = staff(request, Ability.READ_FUNDS)
    refuse_other_filters(request, *FILTERS)
    return paged(request, filtered(request, verdicts(user), FILTERS).order_by("-date", "-pk"), verdict_data)


def _review(user: User, code: str, day: date) -> Review:
    try:
        return selectors.review_on(user, registry.mandate_or_404(user, code, day=day, past=True), day)
    except Refusal as refusal:
        raise Http404(str(refusal)) from None


@api_view()
def review(request: Request, code: str, day: date) -> Response:
    return Response(jsonable(selectors.review_data(_review(staff(request, Ability.READ_FUNDS), code, day))))


def _comment_data(said: Comment) -> dict[str, Any]:
    about = said.about and {"cause": said.about.cause, "subject": said.about.subject}
    own = {name: getattr(said, name) for name in ("id", "text", "is_internal", "made_at")}
    return own | {"author": str(said.author), "side": said.author.employer.side, "explains": about}


@api_view(["GET", "POST"])
def comments(request: Request, code: str, day: date) -> Response:
    user = staff(request, Ability.READ_FUNDS)
    said = selectors.visible_comments(user, found := _review(user, code, day)).reverse()
    if request.method != "POST":
        refuse_other_filters(request)
        return paged(request, said, _comment_data)
    require(user, Ability.COMMENT)
    services.comment(user, found, **cleaned(CommentForm(form_data(request))))
    return Response(jsonable(_comment_data(said.filter(author=user)[0])), 201)
