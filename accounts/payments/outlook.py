"""What the settlement page and its API route show."""

from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django import forms
from django.http import Http404
from django.utils.translation import gettext_lazy as _

from accounts.payments import expected
from accounts.payments.position import Position
from custody.access.models import User
from custody.core.dates import DAY, business_today
from custody.core.messages import Message, msg
from custody.portal.forms import DayField
from funds.registry import selectors as funds
from funds.registry.models import Mandate

_BACK, _AHEAD, _LONGEST = 7 * DAY, 30 * DAY, 400 * DAY


class Span(forms.Form):
    first = DayField(label=_("From"), required=False)
    last = DayField(label=_("To"), required=False)

    def clean(self) -> dict[str, Any]:
        first, last = self._given()
        if not first <= last <= first + _LONGEST:
            raise forms.ValidationError(_("Give two days in order, at most 400 days apart."))
        return self.cleaned_data

    def _given(self) -> tuple[date, date]:
        today, first, last = business_today(), self.cleaned_data.get("first"), self.cleaned_data.get("last")
        first = first or min(today, last or today) - _BACK
        return first, last or min(max(today, first) + _AHEAD, first + _LONGEST)

    def days(self) -> tuple[date, date]:
        return self._given() if self.is_valid() else (business_today() - _BACK, business_today() + _AHEAD)


def require_current(user: User, mandate: Mandate) -> date:
    """Today's money is no business of a former manager's. Gives the first day that the user may see."""
    if user.is_custodian:
        return mandate.start
    if (manager := funds.current_manager(mandate)).organisation_id != user.organisation_id:
        raise Http404
    return manager.start


class Outlook:
    def __init__(self, user: User, mandate: Mandate, span: Span) -> None:
        since, (first, last) = require_current(user, mandate), span.days()
        position = Position(mandate)
        self._terms_on, self._calendar = funds.terms_of(mandate), funds.calendar()
        self.movements = expected.movements(mandate, max(first, since), last, with_reopened=True)
        self.horizon = min(max(last, position.today), position.today + _LONGEST)
        self.forecast = expected.forecast(position, self.horizon)
        self.figures: dict[str, tuple[Message, Decimal]] = {
            "balance": (msg("In the account now"), self.forecast[0].opening),
            "reserved": (msg("Reserved by approvals"), position.approved),
            "for_exchanges": (msg("Kept for the exchanges"), position.for_exchanges() + position.withheld),
            "free": (msg("Free after today's settlements"), position.free()),
        }

    def due_at(self, movement: expected.Expected) -> datetime | None:
        if movement.group and movement.channel in ("registrar", "deal"):
            return expected.due_at(movement.group, self._terms_on(movement.day), self._calendar)
        return None
