"""Asking for a link by e-mail, and choosing a password with one."""

from typing import Any

from django.contrib import auth, messages
from django.contrib.auth.forms import SetPasswordForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from custody.access import links
from custody.access.forms import ForgottenForm
from custody.portal.forms import bind, form_page
from custody.portal.rates import address_of

_TEMPLATE = "access/entrance.html"


@never_cache
@require_http_methods(["GET", "POST"])
def forgotten(request: HttpRequest) -> HttpResponse:
    def ask(data: dict[str, Any]) -> str:
        links.ask(data["username"], address_of(request))
        told = _("If that name can have a link, one is on its way. If none comes, ask your staff administrators.")
        messages.info(request, told)
        return "sign_in"

    intro = _("A link is sent to the e-mail address on your account. This also renews an invitation that has expired.")
    form = bind(request, ForgottenForm)
    return form_page(
        request, _("Forgotten password"), form, ask, intro=intro, button=_("Send me a link"), template=_TEMPLATE
    )


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def choose(request: HttpRequest, secret: str) -> HttpResponse:
    """Opening it spends nothing: a mail server may do so before its reader."""
    title = _("Choose your password")
    if (user := links.owner(secret)) is None:
        return render(request, _TEMPLATE, {"title": title, "intro": links.SPENT}, status=410)

    def use(data: dict[str, Any]) -> str:
        links.use(secret, data["new_password1"], address_of(request))
        auth.logout(request)
        messages.success(request, _("Your password is set. Sign in as {name}.").format(name=user.username))
        return "sign_in"

    facts = [(_("Sign-in name"), user.username), (_("Organisation"), user.organisation)]
    form = SetPasswordForm(user, request.POST if request.method == "POST" else None)
    return form_page(request, title, form, use, button=_("Set the password"), template=_TEMPLATE, facts=facts)
