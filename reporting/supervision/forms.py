"""A proposed deal, as the what-if page and its API route take it."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from accounts.books import selectors as books
from accounts.valuation.selectors import visible_days
from custody.core.attributes import SETTLEMENT_METHODS
from custody.core.dates import require_order
from custody.core.messages import Refusal, msg
from custody.core.money import ZERO
from custody.formats.cells import as_security_code
from custody.portal.forms import AmountField, DayField, NumberField
from custody.workflows.forms import StepForm
from funds.market.selectors import Directory
from funds.registry import selectors as funds
from reporting.supervision import selectors, trials
from reporting.supervision.gathering import DealRow
from reporting.supervision.rules import building

_TRADES = {"buy": msg("Purchase"), "sell": msg("Sale")}
_PLACEMENTS = {"deposit": msg("Term deposit"), "reverse_repo": msg("Reverse repo"), "repo": msg("Repo")}
_PROPOSED = "*"
_FIGURE: dict[str, Any] = {"required": False, "min_value": 0, "max_digits": 20}


class DealForm(StepForm):
    deal = forms.ChoiceField(label=_("Deal"), choices=list((_TRADES | _PLACEMENTS).items()))
    day = DayField(label=_("Date"), required=False, help_text=_("By default the next valuation day."))
    security = forms.CharField(label=_("Security"), max_length=24, required=False)
    quantity = NumberField(label=_("Quantity"), decimal_places=2, max_value=10**12, **_FIGURE)
    price = NumberField(label=_("Price"), decimal_places=8, max_value=10**6, **_FIGURE)
    accrued_interest = AmountField(
        label=_("Accrued interest"), required=False, help_text=_("By default as on the fund's holding of the bond.")
    )
    principal = AmountField(label=_("Principal"), required=False, help_text=_("For a deposit or a repo."))
    maturity = DayField(label=_("Maturity date"), required=False, help_text=_("For a deposit or a repo."))
    counterparty = forms.CharField(label=_("Counterparty or bank"), max_length=200, required=False)
    settlement_method = forms.ChoiceField(
        label=_("Settlement method"), choices=[("", ""), *SETTLEMENT_METHODS.items()], required=False
    )

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        is_trade = data.get("deal") in _TRADES
        for name in ("security", "quantity", "price") if is_trade else ("principal", "maturity", "counterparty"):
            if "deal" in data and name not in self.errors and not data[name]:
                self.add_error(name, _("This kind of deal needs it."))
        return data

    def outcome(self) -> trials.WhatIf:
        """From the last closed day that the user may see."""
        data, based_on = self.cleaned_data, selectors.last_checked(self.user, self.target)
        day = data["day"] or funds.calendar().next_valuation_day(based_on)
        require_order(based_on, day)
        closed = visible_days(self.user, books.book_of(self.target)).get(date=based_on)
        row = self._row(data | {"day": day})
        return trials.what_if(closed, day, row, lacks_interest=data["accrued_interest"] is None)

    def _row(self, data: dict[str, Any]) -> DealRow:
        other, method = data["counterparty"], data["settlement_method"]
        if data["deal"] in _PLACEMENTS:
            require_order(data["day"], data["maturity"])
            return building.Placement(
                _PROPOSED, data["deal"], other, data["day"], data["maturity"], data["principal"], method
            )
        security = Directory(self.target.organisation).find(as_security_code(data["security"]))
        if (interest := data["accrued_interest"] or ZERO) and not security.asset_class.bears_interest:
            raise Refusal(msg("{code} bears no interest.", code=security.security))
        trade = building.Trade(_PROPOSED, security.security, data["deal"], data["quantity"], data["price"], interest)
        return trade._replace(counterparty=other, settlement_method=method)
