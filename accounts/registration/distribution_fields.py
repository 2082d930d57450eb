"""The fields of the terms' form for `funds.terms.distributions` and `funds.terms.liability`."""

from django import forms

from accounts.registration import field_kit as kit
from custody.core.messages import Message, msg
from custody.portal.forms import PercentField
from funds.terms.distributions import PRICED_ON
from funds.terms.liability import SHARED_BY, SWITCHES


def _share(label: Message) -> forms.Field:
    return kit.labelled(label, PercentField(min_value=0, max_value=100, decimal_places=6, required=False))


def sections() -> list[tuple[Message, dict[str, forms.Field], bool]]:
    plans = {
        "most_a_year": kit.whole(msg("Most distributions in a year"), 1, 366),
        "least_share": _share(msg("Least share of the distributable profit, %")),
        "least_of_closed_period": _share(msg("Least share of a closed period's realised income, %")),
        "open_periods_only": kit.yes_no(msg("Paid in open periods only")),
        "reinvested_at": kit.choice(msg("Reinvestment"), PRICED_ON),
        "paid_within": kit.whole(msg("Working days from the base date to the payment"), 1, 366),
        "survives_dissent": kit.yes_no(msg("A lawful plan goes ahead once a dissent is filed")),
    }
    errors = {"shared_by": kit.choice(msg("Sharing the loss from an error of both sides"), SHARED_BY)}
    errors |= {name: kit.yes_no(label) for name, label in SWITCHES.items()}
    return [
        (msg("Distributions"), {f"distribution_{name}": field for name, field in plans.items()}, False),
        (msg("Valuation errors"), {f"error_{name}": field for name, field in errors.items()}, False),
    ]
