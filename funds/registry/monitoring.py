from collections.abc import Iterator
from datetime import date, timedelta

from django.urls import reverse

from custody.core.dates import business_today
from custody.core.messages import msg
from custody.operations.chores import Chore
from funds.registry import selectors

#: The exchanges publish a year's closures in the December before.
_NOTICE = timedelta(days=31)


def _calendar() -> Iterator[Chore]:
    known, today = selectors.calendar(), business_today()
    for year in sorted({today.year, (today + _NOTICE).year}):
        if not known.covers(date(year, 1, 1)):
            text = msg("Enter the closures of {year}, then add the year. Until then no day of it closes.", year=year)
            yield Chore(text, reverse("admin:app_list", args=["registry"]))


CHORES = {"calendar": _calendar}
