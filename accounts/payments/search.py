"""Instructions, for the search box."""

from django.utils.translation import gettext as _

from accounts.payments.models import Instruction
from accounts.payments.steps.instructions import INSTRUCTIONS
from accounts.payments.views.instructions import status_of
from custody.access.models import User
from custody.portal.grid import Column, Grid
from custody.portal.search import Source, holding

_FIELDS = ("reference", "deal_reference", "payee_name", "payee_account", "purpose", "mandate__fund__code")


def _find(user: User, text: str) -> Grid:
    columns = [
        Column(_("Instruction number"), "reference", Instruction.get_absolute_url, "tight"),
        Column(_("Fund"), "mandate", order="mandate__fund__code"),
        Column(_("Status"), status_of, order="status"),
        Column(_("Other party"), "other_party"),
        Column(_("Amount"), "amount"),
        Column(_("Day of payment"), "pay_on", style="tight"),
    ]
    return Grid(_("Instructions"), columns, INSTRUCTIONS.visible(user).filter(holding(text, *_FIELDS)).order_by("-pk"))


SOURCE = Source(30, "instructions", INSTRUCTIONS.ability, _find)
