"""Filters that several lists offer."""

from django import forms
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from custody.access import scopes
from custody.access.models import User


class FundFilter(forms.Form):
    fund = forms.CharField(label=_("Fund code"), required=False, widget=forms.TextInput({"size": 8}))

    def in_scopes(self, user: User) -> Q:
        """For rows with a `scope`. A fund's scope is named by its code and then its name."""
        if not (code := self.data.get("fund", "").strip()):
            return Q()
        return Q(scope__among=[scope for scope, name in scopes.visible(user).items() if name.startswith(code)])
