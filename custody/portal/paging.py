"""Pages of a list whose length is not worth knowing."""

from contextlib import suppress
from typing import Any

from django.core.paginator import InvalidPage, Page, Paginator
from django.db.models import QuerySet

_LAST_PAGE = 10**9


class Pages(Paginator):
    """Counting a table takes longer with every year of history. One row beyond the page tells whether there is more."""

    #: Whether more pages may follow the last that is known of.
    is_open_ended = False

    def get_page(self, number: Any) -> Page:
        """As Django's: the first page for what is no number, and the last for a number beyond the end."""
        if isinstance(self.object_list, QuerySet):
            with suppress(ValueError, InvalidPage):
                return self._uncounted(int(number or 1))
        return super().get_page(number)

    def _uncounted(self, number: int) -> Page:
        start = (number - 1) * self.per_page
        rows = list(self.object_list[start : start + self.per_page + 1]) if 1 <= number <= _LAST_PAGE else []
        if not rows and number != 1:
            raise InvalidPage
        self.count, self.is_open_ended = start + len(rows), len(rows) > self.per_page
        return Page(rows[: self.per_page], number, self)
