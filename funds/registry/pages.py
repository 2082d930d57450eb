"""The guard and the tabs of a fund's pages."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import wraps
from typing import Any

from django.http import HttpResponseBase
from django.urls import register_converter

from custody.access.roles import Ability
from custody.portal.navigation import Menu
from custody.portal.pages import StaffRequest, View, page
from funds.registry import selectors, tenure
from funds.registry.models import Mandate

tabs = Menu()


class FundRequest(StaffRequest):
    #: The custodian's mandate, whichever side is looking.
    mandate: Mandate
    subject: str
    layout: str
    tabs: list[dict[str, Any]]
    #: Set where the user's period with the fund, or this custodian's, has an end.
    last_day: date | None


def enter(request: FundRequest, mandate: Mandate, tab: str = "") -> None:
    """Show the page within the fund's tabs. `tab` names the current one where the address does not."""
    request.mandate, request.subject, request.layout = mandate, mandate.fund.code, "registry/fund_base.html"
    last = tenure.last_day(request.user, mandate)
    request.last_day, shown = None if last == date.max else last, tabs
    if request.last_day and tenure.is_former_manager(request.user, mandate):
        shown = Menu([item for item in tabs.items if item.url_name in tenure.KEPT_PAGES])
    here = request.path.replace(f"/{mandate.fund.code}/", f"/{mandate.key}/", 1)
    request.tabs = shown.entries(request.user, mandate.url(tab) if tab else here, mandate.key, about=mandate)


def fund_page(ability: Ability, methods: Sequence[str] = ("GET",)) -> Callable[[View], View]:
    """As `page`, for an address that holds a fund's code."""

    def guard(view: View) -> View:
        @wraps(view)
        def within_fund(request: FundRequest, code: str, **arguments: Any) -> HttpResponseBase:
            past = getattr(request.resolver_match, "url_name", "") in tenure.KEPT_PAGES
            enter(request, selectors.mandate_or_404(request.user, code, day=arguments.get("day"), past=past))
            return view(request, **arguments)

        return page(ability, methods)(within_fund)

    return guard


class _Day:
    regex = r"[12]\d{3}-\d\d-\d\d"
    to_python = staticmethod(date.fromisoformat)
    to_url = staticmethod(str)


register_converter(_Day, "day")
