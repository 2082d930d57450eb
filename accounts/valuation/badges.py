"""A review's state, as every page shows it."""

from django.utils.translation import gettext as _

from accounts.valuation.models import Review, SignOff
from accounts.valuation.rules.comparison import VERDICTS
from accounts.valuation.signoff import OUTCOMES
from custody.portal.values import Badge

_TONES = {"suspended": "warning", "awaiting_manager": "secondary", "agreed": "success", "differs": "warning"}


def verdict(name: str) -> Badge:
    return Badge(VERDICTS[name], _TONES.get(name, "danger")) if name else Badge(_("Awaiting the day-end"), "secondary")


def outcome(name: str) -> Badge:
    if name:
        return Badge(OUTCOMES[name], "success" if name == SignOff.CONFIRMED else "danger")
    return Badge(_("Not signed"), "secondary")


def signing(review: Review) -> Badge | None:
    return outcome(review.outcome) if review.comparison_id else None
