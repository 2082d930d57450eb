"""The one way in, for staff and the platform alike: a password, then a code."""

from typing import Any, cast

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth import views as auth
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse, reverse_lazy
from django.utils.translation import gettext as _

from custody.access import factors, services, sessions
from custody.access.forms import CodeForm, PasswordForm, SignInForm
from custody.access.models import Authenticator, User
from custody.core.messages import Refusal, msg
from custody.portal.rates import address_of

_FEW_RECOVERY_CODES = 3


def home_of(user: User) -> str:
    return reverse("admin:index" if user.is_staff else "today")


class SignIn(auth.LoginView):
    template_name = "access/sign_in.html"
    form_class = SignInForm

    def form_valid(self, form: Any) -> HttpResponse:
        user = form.get_user()
        if factors.is_enrolled(user):
            sessions.await_code(self.request, user)
            return redirect(reverse("sign_in_code", query={"next": self.get_redirect_url()}))
        sessions.begin(self.request, user, address_of(self.request), verified=False)
        return redirect(self.get_success_url())

    def get_redirect_url(self, *args: Any, **kwargs: Any) -> str:
        """The front page is no wish: everyone starts from their own work."""
        wanted = super().get_redirect_url(*args, **kwargs)
        return "" if wanted == reverse("board") else wanted

    def get_default_redirect_url(self) -> str:
        return home_of(cast(User, self.request.user))


class SecondStep(SignIn):
    template_name = "access/code.html"

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if (user := sessions.awaited(request.session)) is None:
            return redirect(reverse("sign_in", query={"next": self.get_redirect_url()}))
        self.awaited = user
        return super().dispatch(request, *args, **kwargs)

    def get_form(self, form_class: Any = None) -> Any:
        return CodeForm(self.request.POST if self.request.method == "POST" else None)

    def form_valid(self, form: Any) -> HttpResponse:
        user, address = self.awaited, address_of(self.request)
        try:
            factors.verify(user, form.cleaned_data["code"], address)
        except Refusal as refusal:
            form.add_error("code", str(refusal))
            return self.form_invalid(form)
        sessions.begin(self.request, user, address, verified=True)
        if (left := len(Authenticator.objects.get(user=user).recovery_sha256)) <= _FEW_RECOVERY_CODES:
            advice = msg("You have {count} recovery codes left. Get new ones on your second factor's page.", count=left)
            messages.warning(self.request, str(advice))
        return redirect(self.get_success_url())


class ChangePassword(auth.PasswordChangeView):
    template_name = "access/password.html"
    form_class = PasswordForm
    success_url = reverse_lazy("board")

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"address": address_of(self.request)}

    def form_valid(self, form: Any) -> HttpResponse:
        user = cast(User, self.request.user)
        if form.cleaned_data["new_password1"] == form.cleaned_data["old_password"]:
            form.add_error("new_password1", _("Choose a password other than the old one."))
            return self.form_invalid(form)
        services.change_password(user, form.cleaned_data["new_password1"])
        update_session_auth_hash(self.request, user)
        messages.success(self.request, _("Your password was changed."))
        return redirect(home_of(user))
