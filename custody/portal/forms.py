"""The one form page, and the fields that several forms use."""

from collections.abc import Callable
from typing import Any, TypeVar

from django import forms
from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from custody.access.models import Approval
from custody.core.dates import business_today
from custody.core.messages import Refusal, msg
from custody.core.money import fen

F = TypeVar("F", bound=forms.BaseForm)


class DayField(forms.DateField):
    widget = forms.DateInput({"type": "date", "min": "1990-01-01", "max": "2999-12-31"}, "%Y-%m-%d")

    def validate(self, value: Any) -> None:
        super().validate(value)
        if value and not 1990 <= value.year < 3000:
            raise forms.ValidationError(self.error_messages["invalid"])


class PastDayField(DayField):
    def validate(self, value: Any) -> None:
        super().validate(value)
        if value and value > business_today():
            raise forms.ValidationError(str(msg("{day} has not come yet.", day=value)))


class AmountField(forms.DecimalField):
    def __init__(self, **options: Any) -> None:
        super().__init__(min_value=0, max_digits=16, decimal_places=2, **options)

    def clean(self, value: Any) -> Any:
        amount = super().clean(value)
        return None if amount is None else fen(amount)


class NoteField(forms.CharField):
    widget = forms.Textarea({"rows": 3})

    def __init__(self, **options: Any) -> None:
        super().__init__(max_length=2000, **options)


class UploadField(forms.FileField):
    """Cleans to the file's name and its bytes. An empty file is left for its reader to refuse."""

    def __init__(self, **options: Any) -> None:
        super().__init__(allow_empty_file=True, **options)

    def clean(self, data: Any, initial: Any = None) -> tuple[str, bytes] | None:
        if (upload := super().clean(data, initial)) is None:
            return None
        if upload.size > settings.LARGEST_FILE:
            raise forms.ValidationError(
                str(msg("The file is larger than {size} MB.", size=settings.LARGEST_FILE >> 20))
            )
        return upload.name, upload.read()


class ReasonForm(forms.Form):
    reason = NoteField(label=gettext_lazy("Reason"))


def bind(request: HttpRequest, form_class: type[F], **options: Any) -> F:
    return form_class(*((request.POST, request.FILES) if request.method == "POST" else ()), **options)


def submit(request: HttpRequest, form: forms.BaseForm, act: Callable[[dict[str, Any]], Any]) -> HttpResponse | None:
    """`act` gives where to go next: an address or a model. On a refusal the form keeps what was typed."""
    if not form.is_valid():
        return None
    try:
        outcome = act(form.cleaned_data)
    except Refusal as refusal:
        for problem in refusal.problems:
            form.add_error(None, str(problem))
        return None
    if isinstance(outcome, Approval):
        messages.success(request, _("Requested. It takes effect when a second person approves it."))
    return redirect(outcome)


def form_page(
    request: HttpRequest,
    title: str,
    form: forms.BaseForm,
    act: Callable[[dict[str, Any]], Any],
    *,
    intro: str = "",
    button: str = "",
    template: str = "portal/form_page.html",
    **context: object,
) -> HttpResponse:
    context |= {"title": title, "form": form, "intro": intro, "button": button or _("Request approval")}
    return submit(request, form, act) or render(request, template, context)
