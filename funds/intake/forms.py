from collections.abc import Iterable
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from custody.access.models import User
from custody.portal.forms import DayField, NoteField, ReasonForm, UploadField
from funds.registry.models import Mandate
from funds.registry.selectors import visible_mandates

__all__ = ["HandingForm", "ReasonForm", "UploadForm"]


class UploadForm(forms.Form):
    file = UploadField(
        label=_("File"), help_text=_("Excel, CSV, DBF or a registrar's file. Its kind is told from what it holds.")
    )
    fund = forms.ModelChoiceField(Mandate.objects.none(), label=_("Fund"), empty_label=_("As the file says"))
    day = DayField(label=_("Date"), required=False, help_text=_("Needed only if the file leaves it out."))
    is_trade_list = forms.BooleanField(
        label=_("These trades are the manager's own list: compare them, and do not book them"), required=False
    )

    def __init__(self, *args: Any, user: User, **options: Any) -> None:
        super().__init__(*args, **options)
        fund: Any = self.fields["fund"]
        fund.queryset = visible_mandates(user, past=True).order_by("fund__code")
        if user.is_custodian:
            fund.required = False
        else:  # a manager may use several custodians, and the fund says which one receives the file
            fund.empty_label = "—"


class HandingForm(forms.Form):
    taker = forms.ChoiceField(label=_("Hand it to"))
    note = NoteField(label=_("Note"))

    def __init__(self, *args: Any, takers: Iterable[User], **options: Any) -> None:
        super().__init__(*args, **options)
        self.takers = {str(each.pk): each for each in takers}
        field: Any = self.fields["taker"]
        field.choices = [*self.takers.items(), ("nobody", _("Nobody: it is not to be loaded"))]

    def clean_taker(self) -> User | None:
        return self.takers.get(self.cleaned_data["taker"])
