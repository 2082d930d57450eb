from typing import Any

from django import forms
from django.contrib.auth.forms import AuthenticationForm, PasswordChangeForm, UsernameField
from django.utils.translation import gettext_lazy as _

from custody.access import demonstration, lockout, tokens
from custody.access.models import Token
from custody.core.messages import Refusal
from custody.portal.rates import address_of


class SignInForm(AuthenticationForm):
    username = UsernameField(label=_("Sign-in name"), widget=forms.TextInput({"autofocus": True}))

    def clean(self) -> dict[str, Any]:
        if self.errors:
            return self.cleaned_data
        assert self.request
        address = address_of(self.request)
        try:
            if demonstration.is_this():  # also under a server other than `custody serve`
                demonstration.require_loopback(self.request.META.get("REMOTE_ADDR", ""))
                demonstration.require_loopback(address)
            is_right = lockout.attempt(self.cleaned_data["username"], "password", address, self._authenticates)
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal)) from None
        if not is_right:
            raise self.get_invalid_login_error()
        return self.cleaned_data

    def _authenticates(self) -> bool:
        try:
            super().clean()
        except forms.ValidationError:
            return False
        return True


class PasswordForm(PasswordChangeForm):
    """A session that was left open gets no more guesses at the password than the sign-in page gives."""

    def __init__(self, *args: Any, address: str, **options: Any) -> None:
        super().__init__(*args, **options)
        self.address = address

    def clean_old_password(self) -> str:
        old, name = self.cleaned_data["old_password"], self.user.get_username()
        try:
            is_right = lockout.attempt(name, "password", self.address, lambda: self.user.check_password(old))
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal)) from None
        if not is_right:
            raise forms.ValidationError(self.error_messages["password_incorrect"], code="password_incorrect")
        return old


class ForgottenForm(forms.Form):
    username = UsernameField(label=_("Sign-in name"), max_length=150, widget=forms.TextInput({"autofocus": True}))


class CodeForm(forms.Form):
    code = forms.CharField(
        label=_("Authenticator code"),
        max_length=40,
        widget=forms.TextInput({"autocomplete": "one-time-code", "autofocus": True, "spellcheck": "false"}),
    )


class TokenForm(forms.Form):
    name = forms.CharField(
        label=_("Name"), max_length=60, help_text=_("The program that will use it. It replaces a token of this name.")
    )
    scopes = forms.MultipleChoiceField(
        label=_("Scopes"), choices=Token.Scope.choices, initial=[Token.Scope.READ], widget=forms.CheckboxSelectMultiple
    )
    days = forms.IntegerField(label=_("Days until it expires"), min_value=1, max_value=tokens.LIFE.days, initial=90)
