"""Accounts, for the search box."""

from django.db.models import Q
from django.utils.translation import gettext as _

from accounts.opening.accounts import ACCOUNTS
from accounts.opening.models import Account
from custody.access.models import User
from custody.portal.grid import Column, Grid
from custody.portal.search import Source, holding
from funds.terms.accounts import ACCOUNT_NAMES


def _find(user: User, text: str) -> Grid:
    columns = [
        Column(_("Kind of account"), "kind_name", Account.get_absolute_url),
        Column(_("Fund"), "mandate", order="mandate__fund__code"),
        Column(_("Account number"), "number", style="tight", order="number__text"),
        Column(_("Institution"), "institution"),
        Column(_("Status"), Account.get_status_display),
    ]
    wanted = holding(text, "number__text", "sub_account", "name", "institution", "mandate__fund__code")
    wanted |= Q(kind__in=[kind for kind, name in ACCOUNT_NAMES.items() if text.casefold() in str(name).casefold()])
    return Grid(_("Accounts"), columns, ACCOUNTS.visible(user).filter(wanted).order_by("-pk"))


SOURCE = Source(20, "accounts", ACCOUNTS.ability, _find)
