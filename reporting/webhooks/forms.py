from typing import Any

from django import forms
from django.conf import settings
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from custody.access.models import User
from reporting.webhooks import selectors
from reporting.webhooks.kinds import KINDS
from reporting.webhooks.models import Delivery, Destination


class SubscriptionForm(forms.Form):
    destination = forms.ModelChoiceField(Destination.objects.none(), label=_("Web address"), empty_label=None)
    kinds = forms.MultipleChoiceField(label=_("When to send"), widget=forms.CheckboxSelectMultiple)
    language = forms.ChoiceField(label=_("Language of messages"), choices=settings.LANGUAGES, initial=get_language)

    def __init__(self, *args: Any, user: User, **options: Any) -> None:
        super().__init__(*args, **options)
        fields: Any = self.fields
        fields["destination"].queryset = selectors.destinations(user)
        fields["kinds"].choices = [(name, f"{KINDS[name].title} ({name})") for name in selectors.kinds(user)]


class Filters(forms.Form):
    status = forms.ChoiceField(label=_("Status"), required=False, choices=[("", _("All")), *Delivery.Status.choices])
