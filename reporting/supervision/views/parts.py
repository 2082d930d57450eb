"""What supervision's pages share."""

from collections.abc import Callable
from typing import Any

from django.utils.translation import gettext as _

from custody.portal.grid import Column, Link
from custody.portal.values import Badge
from funds.registry import tenure
from funds.registry.pages import FundRequest
from funds.terms.limits import words
from reporting.supervision.models import Case
from reporting.supervision.rules import notes
from reporting.supervision.rules.results import STATUSES, Heading, Row

_TONES = {"breach": "danger", "warning": "warning", "no_data": "info", "manual": "primary", "ok": "success"}
_TONES |= {"open": "danger", "cured": "success", "sent": "warning", "accepted": "success"}


def badge(status: str, text: object = None) -> Badge:
    return Badge(text or STATUSES[status], _TONES.get(status, "secondary"))


def case_badge(case: Case) -> Badge:
    return badge(case.status, Case.STATUSES[case.status])


def sections(request: FundRequest, current: str) -> dict[str, Any]:
    """The pages under a fund's Limits tab."""
    pages = {
        "limits": _("Results"),
        "fund_cases": _("Cases"),
        "what_if": _("What if"),
        "lists": _("Lists and prior reviews"),
        "rulebook": _("Limits in force"),
    }
    if request.last_day:
        pages = {name: text for name, text in pages.items() if tenure.opens(request.user, request.mandate, name)}
    return {"sections": [(Link(text, request.mandate.url(name)), name == current) for name, text in pages.items()]}


def figure_columns(pair: Callable[[Any], tuple[Heading, Row]]) -> list[Column]:
    """`pair` gives a table row's limit and result."""
    return [
        Column(_("Value, % or days"), lambda each: pair(each)[1].value),
        Column(_("Bound"), lambda each: words.shown(pair(each)[0].bounds), style="tight"),
        Column(_("Numerator"), lambda each: pair(each)[1].numerator),
        Column(_("Denominator"), lambda each: pair(each)[1].denominator),
        Column(_("Headroom"), lambda each: pair(each)[0].headroom(pair(each)[1])),
        Column(_("Note"), lambda each: notes.note(pair(each)[1]), style="details"),
    ]
