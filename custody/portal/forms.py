"""The one form page, and the fields that several forms use."""

import re
from collections.abc import Callable
from datetime import date
from decimal import Decimal
from typing import Any, TypeGuard, TypeVar

from django import forms
from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from custody.access.models import Approval
from custody.core.dates import business_today
from custody.core.messages import Message, Refusal, msg
from custody.core.money import fen
from custody.formats import cells

F = TypeVar("F", bound=forms.BaseForm)
T = TypeVar("T")
YEARS = range(1990, 3000)


def typed(read: Callable[[str], T], text: str) -> T:
    """Read as a table's cell would be, with the refusal beside the field."""
    try:
        return read(cells.half_width(cells.clean(text)) or text)
    except Refusal as refusal:
        raise forms.ValidationError(str(refusal), code="invalid") from None


def _has_digits(value: object) -> TypeGuard[str]:
    return isinstance(value, str) and any(map(str.isdigit, value))


def _shown(number: Decimal | int) -> str:
    """With separators, unless an exponent would make it endless."""
    figure = Decimal(number)
    return f"{figure:,f}" if abs(figure.adjusted()) < 30 else str(figure)


class DayInput(forms.DateInput):
    """Text, since a browser's own date box takes one spelling and no paste. Its calendar stands beside it."""

    template_name = "portal/day_input.html"


class DayField(forms.DateField):
    widget = DayInput({"placeholder": "YYYY-MM-DD", "autocomplete": "off"}, "%Y-%m-%d")

    def to_python(self, value: Any) -> date | None:
        return typed(self._read, value) if _has_digits(value) else super().to_python(value)

    @staticmethod
    def _read(text: str) -> date:
        if re.fullmatch(r"\d{5}(\.\d+)?|.*:.*", text):  # a slip, not Excel's serial; or an hour that would be lost
            raise Refusal(msg("“{value}” is not a date. Write it as 2025-03-27.", value=text))
        return cells.as_date(text, range(10_000))

    def validate(self, value: Any) -> None:
        super().validate(value)
        if value and value.year not in YEARS:
            raise forms.ValidationError(self.error_messages["invalid"])


class PastDayField(DayField):
    def validate(self, value: Any) -> None:
        super().validate(value)
        if value and value > business_today():
            raise forms.ValidationError(str(msg("{day} has not come yet.", day=value)))


class _Figure(forms.IntegerField):
    """Refuses a figure with one cause, in the words that a table's cell would get."""

    def run_validators(self, value: Any) -> None:
        try:
            super().run_validators(value)
        except forms.ValidationError as error:
            first = error.error_list[0]
            if cause := self._cause(Decimal(value), first.code):
                raise forms.ValidationError(str(cause), code=first.code) from None
            raise

    def _cause(self, value: Decimal, code: str | None) -> Message | None:
        least: Any = self.min_value
        most: Any = self.max_value
        match code:
            case "min_value" if least == 0:
                return msg("{value} must not be negative.", value=_shown(value))
            case "min_value" if value <= 0 < least:
                return msg("{value} must be above zero.", value=_shown(value))
            case "min_value":
                return msg("{value} is too small. The least is {least}.", value=_shown(value), least=_shown(least))
            case "max_value":
                return msg("{value} is too large. The most is {most}.", value=_shown(value), most=_shown(most))
        return None


class NumberField(_Figure, forms.DecimalField):
    """Any figure, as it is typed or pasted: ¥1,234.50, or in full-width digits. It is never rounded."""

    widget = forms.TextInput({"inputmode": "decimal", "autocomplete": "off"})
    default_error_messages = {"invalid": gettext_lazy("Enter a number in figures, such as 1,234.50.")}
    is_percent = False

    def to_python(self, value: Any) -> Any:
        return typed(self._read, value) if _has_digits(value) else super().to_python(value)

    def _cause(self, value: Decimal, code: str | None) -> Message | None:
        if code not in ("max_digits", "max_decimal_places", "max_whole_digits"):
            return super()._cause(value, code)
        if self.decimal_places is not None and -int(value.as_tuple().exponent) > self.decimal_places:
            return self._too_fine(value)
        return msg("{value} is too large.", value=_shown(value))

    def _too_fine(self, value: Decimal) -> Message:
        return msg("{value} has more than {places} decimals.", value=_shown(value), places=self.decimal_places)

    def _read(self, text: str) -> Decimal:
        if re.search("[¥元]|CNY|RMB" if self.is_percent else "%", text):
            raise Refusal(msg("“{value}” is in the wrong unit for this field.", value=text))
        return cells.exact_number(text)


class PercentField(NumberField):
    """1.5 or 1.5%, which are the same."""

    is_percent = True


class WholeField(_Figure):
    widget = forms.TextInput({"inputmode": "numeric", "autocomplete": "off"})
    default_error_messages = {"invalid": gettext_lazy("Enter a whole number in figures, with no decimals.")}

    def to_python(self, value: Any) -> int | None:
        return super().to_python(cells.bare_digits(cells.half_width(value)) if _has_digits(value) else value)


class AmountField(NumberField):
    def __init__(self, **options: Any) -> None:
        super().__init__(min_value=0, max_digits=16, decimal_places=2, **options)

    def clean(self, value: Any) -> Any:
        amount = super().clean(value)
        return None if amount is None else fen(amount)

    def _too_fine(self, value: Decimal) -> Message:
        return msg("{value} has more than two decimals. An amount is in yuan, to the fen.", value=_shown(value))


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
