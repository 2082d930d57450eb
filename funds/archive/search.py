"""Documents by their titles, for the search box. Reading their text takes longer, and is left to the archive's list."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from custody.access.models import User
from custody.access.roles import Ability
from custody.portal.grid import Column, Grid
from custody.portal.search import Source, holding
from funds.archive.models import Document
from funds.archive.selectors import visible_documents


def _find(user: User, text: str) -> Grid:
    columns = [
        Column(_("Title"), "title", Document.get_absolute_url),
        Column(_("Fund"), "mandate", order="mandate__fund__code"),
        Column(_("Category"), "category_name", order="category"),
        Column(_("Date"), "date", style="tight"),
    ]
    found = visible_documents(user).filter(holding(text, "title", "period", "mandate__fund__code"))
    return Grid(_("Documents"), columns, found.order_by("-pk"))


_FURTHER = gettext_lazy("Search the text of documents too"), "documents"
SOURCE = Source(40, "documents", Ability.READ_FUNDS, _find, _FURTHER)
