"""Funds, for the search box."""

from django.utils.translation import gettext as _

from custody.access.models import User
from custody.access.roles import Ability
from custody.portal.grid import Column, Grid
from custody.portal.search import Source, holding
from funds.registry.models import Mandate
from funds.registry.selectors import visible_mandates


def _find(user: User, text: str) -> Grid:
    columns = [
        Column(_("Fund code"), "fund.code", Mandate.get_absolute_url, "tight"),
        Column(_("Name"), "fund.name", Mandate.get_absolute_url),
        Column(_("Custodian"), "organisation.name"),
    ]
    found = visible_mandates(user, past=True).filter(holding(text, "fund__code", "fund__name"))
    return Grid(_("Funds"), columns, found.order_by("fund__code", "-start"))


SOURCE = Source(10, "funds", Ability.READ_FUNDS, _find)
