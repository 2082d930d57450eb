"""A person's own second factor: setting it up, moving it to another device, and new recovery codes."""

from textwrap import wrap

import segno
from django.contrib import auth
from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from custody.access import factors, seeds, sessions
from custody.access.forms import CodeForm
from custody.access.models import Authenticator
from custody.access.sign_in import home_of
from custody.core.messages import Refusal
from custody.portal.forms import bind
from custody.portal.pages import StaffRequest, reporting_refusals
from custody.portal.rates import address_of


@never_cache
@login_required
@require_http_methods(["GET", "POST"])
def second_factor(request: StaffRequest) -> HttpResponse:
    device = Authenticator.objects.filter(user=request.user).first()
    if device and not sessions.is_verified(request.session):  # a password alone must not replace a device
        auth.logout(request)
        return redirect("sign_in")
    if device is None or ("seed" in request.session and sessions.is_freshly_verified(request.session)):
        return _set_up(request, is_moving=device is not None)
    return _manage(request, device)


def _set_up(request: StaffRequest, *, is_moving: bool) -> HttpResponse:
    """The new seed waits in the session, sealed, until a code shows that the app has it."""
    user, session, form = request.user, request.session, bind(request, CodeForm)
    if request.POST.get("action") == "keep":
        session.pop("seed", None)
        return redirect("second_factor")
    if not seeds.opens(user, session.get("seed", "")):  # there is none yet, or its master key has been retired
        session["seed"] = seeds.draw(user)
    if form.is_valid():
        try:
            codes = factors.enrol(user, session["seed"], form.cleaned_data["code"])
        except Refusal as refusal:
            form.add_error("code", str(refusal))
        else:
            del session["seed"]
            auth.update_session_auth_hash(request, user)
            sessions.mark_verified(session)
            return _show(request, codes)
    context = {
        "title": _("Set up your second factor"),
        "form": form,
        "picture": segno.make_qr(factors.setup_address(user, session["seed"])).svg_data_uri(scale=4, light="#fff"),
        "key": " ".join(wrap(factors.setup_key(user, session["seed"]), 4)),
        "is_moving": is_moving,
    }
    return render(request, "access/set_up.html", context)


def _manage(request: StaffRequest, device: Authenticator) -> HttpResponse:
    form = None if sessions.is_freshly_verified(request.session) else bind(request, CodeForm)
    if (action := request.POST.get("action")) in ("move", "renew") and (form is None or form.is_valid()):
        with reporting_refusals(request):
            if form:
                factors.verify(request.user, form.cleaned_data["code"], address_of(request))
                sessions.mark_verified(request.session)
            if action == "renew":
                request.session.pop("seed", None)
                return _show(request, factors.renew_recovery_codes(request.user))
            request.session["seed"] = seeds.draw(request.user)
            return redirect("second_factor")
    facts = [(_("Set up on"), device.enrolled_at), (_("Recovery codes left"), len(device.recovery_sha256))]
    return render(request, "access/factor.html", {"title": _("Second factor"), "facts": facts, "form": form})


def _show(request: StaffRequest, codes: list[str]) -> HttpResponse:
    context = {"title": _("Recovery codes"), "codes": codes, "home": home_of(request.user)}
    return render(request, "access/recovery.html", context)
