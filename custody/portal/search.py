"""The one search box. Each app says what of its own can be found, and by whom."""

import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, replace
from urllib.parse import urlencode

from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from custody.access.models import User
from custody.access.roles import Ability
from custody.portal.grid import Grid, Link, list_page
from custody.portal.pages import StaffRequest, page

_MOST_OF_A_KIND, _MOST_WORDS, _LONGEST = 10, 10, 200


@dataclass(frozen=True)
class Source:
    order: int
    #: The `kind` in the address of all its results.
    name: str
    ability: Ability
    #: What the text finds. It must start from the selector that says what this user sees.
    find: Callable[[User, str], Grid]
    #: A list that searches more deeply: what its link says, and the name of its address.
    further: tuple[object, str] | None = None


_sources: dict[str, Source] = {}


def register(source: Source) -> None:
    _sources[source.name] = source


def holding(text: str, *fields: str) -> Q:
    """Each word stands in one of the fields. A Chinese keyboard's full-width letters and digits count as plain ones."""
    wanted = Q()
    for word in text.split()[:_MOST_WORDS]:
        spellings = sorted({word, unicodedata.normalize("NFKC", word)})
        wanted &= Q.create([(f"{field}__icontains", each) for field in fields for each in spellings], Q.OR)
    return wanted


@page(Ability.ENTER)
def results(request: StaffRequest) -> HttpResponse:
    user, text = request.user, request.GET.get("q", "").strip()[:_LONGEST]
    sources = sorted((each for each in _sources.values() if user.can(each.ability)), key=lambda each: each.order)
    if chosen := next((each for each in sources if each.name == request.GET.get("kind")), None):
        empty = _("Nothing was found. Try fewer words, or a part of the number or the name.")
        return list_page(request, replace(chosen.find(user, text), searchable=True, empty=empty))
    tables, further = [], []
    for source in sources if text else ():
        table = source.find(user, text).head(_MOST_OF_A_KIND, "?" + urlencode({"q": text, "kind": source.name}))
        tables += [table] if table["body"] else []
        if source.further:
            further.append(Link(source.further[0], f"{reverse(source.further[1])}?{urlencode({'q': text})}"))
    context = {"title": _("Search"), "searched": text, "tables": tables, "further": further}
    return render(request, "portal/search.html", context)
