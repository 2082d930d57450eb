"""A person's own API tokens."""

from datetime import timedelta

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from custody.access import factors, tokens
from custody.access.forms import TokenForm
from custody.access.models import Token
from custody.access.roles import Ability
from custody.portal.pages import StaffRequest, page, reporting_refusals
from custody.portal.rates import address_of


def _chosen(request: StaffRequest) -> Token:
    try:
        return get_object_or_404(tokens.owned_by(request.user), pk=int(request.POST.get("token", "")))
    except ValueError:
        raise Http404 from None


@page(Ability.ENTER, methods=("GET", "POST"))
def token(request: StaffRequest) -> HttpResponse:
    """Posted with no name, `issue` gives an unnamed token with every scope. With no token, `revoke` ends them all."""
    user, posted, secret = request.user, request.POST, None
    form = TokenForm(posted if "name" in posted else None)
    with reporting_refusals(request):
        match posted.get("action"):
            case "issue" if not form.is_bound:
                secret = tokens.issue(user)
            case "issue" if form.is_valid():
                asked, form = form.cleaned_data, TokenForm()
                secret = tokens.issue(user, asked["name"], asked["scopes"], timedelta(asked["days"]))
            case "revoke":
                tokens.revoke(user, _chosen(request).pk if "token" in posted else None)
                return redirect("token")
            case "confirm":
                chosen = _chosen(request)
                factors.verify(user, posted.get("code", ""), address_of(request))
                tokens.let_approve(chosen)
                return redirect("token")
    owned = [(each, [Token.Scope(scope).label for scope in each.scopes]) for each in tokens.owned_by(user)]
    context = {"secret": secret, "form": form, "tokens": owned, "is_enrolled": factors.is_enrolled(user)}
    return render(request, "access/token.html", context | {"title": _("API token")})
