"""The menus. Each app adds its own items when it starts."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any

from django.http import HttpRequest
from django.utils.functional import SimpleLazyObject
from django.utils.translation import gettext_lazy as _

from custody.access.models import Organisation, User
from custody.access.roles import Ability
from custody.portal import counters
from custody.portal.addresses import address


class Group(Enum):
    """Items that stand together, where the first of them would."""

    # The main menu's
    OPERATIONS = auto()
    DATA = auto()
    ADMINISTRATION = auto()
    # A fund's
    VALUATION = auto()
    BOOKS = auto()
    CASH = auto()
    HOLDERS = auto()
    AGREEMENT = auto()


_GROUP_NAMES = {
    Group.OPERATIONS: _("Custody work"),
    Group.DATA: _("Files and data"),
    Group.ADMINISTRATION: _("Management"),
    Group.VALUATION: _("Valuation and NAV"),
    Group.BOOKS: _("Books"),
    Group.CASH: _("Cash and accounts"),
    Group.HOLDERS: _("Fund holders"),
    Group.AGREEMENT: _("Terms and changes"),
}


@dataclass(frozen=True)
class Item:
    order: int
    label: object
    url_name: str
    ability: Ability
    #: How many things wait there for this user.
    count: Callable[[User], int] | None = None
    #: Whether it is offered for what the menu is about.
    suits: Callable[[Any], object] = lambda subject: True
    group: Group | None = None


@dataclass
class Menu:
    items: list[Item] = field(default_factory=list)

    def add(self, *items: Item) -> None:
        """A group's items stay together, so that it has one place whichever of them a role is offered."""
        ordered, first = sorted([*self.items, *items], key=lambda item: item.order), dict[object, int]()
        self.items = sorted(ordered, key=lambda item: first.setdefault(item.group or item.url_name, item.order))

    def entries(self, user: User, path: str, *arguments: object, about: object = None) -> list[dict[str, Any]]:
        """The current item is the one with the longest address that starts the path."""
        abilities = user.abilities
        offered = (item for item in self.items if item.ability in abilities and item.suits(about))
        allowed = {address(item.url_name, *arguments): item for item in offered}
        current = max((url for url in allowed if path.startswith(url)), key=len, default=None)
        counts = counters.of(user, {item.url_name: item.count for item in allowed.values() if item.count})
        return [
            {
                "label": item.label,
                "address": url,
                "current": url == current,
                "count": counts.get(item.url_name),
                "group": item.group,
            }
            for url, item in allowed.items()
        ]


def grouped(entries: Iterable[dict[str, Any]]) -> list[dict[str, Any]]:
    """One entry for each group, which leads to the first of its `members`. An entry in no group has none."""
    groups: dict[object, list[dict[str, Any]]] = {}
    for entry in entries:
        groups.setdefault(entry["group"] or entry["address"], []).append(entry)
    return [
        members[0] | {"label": _GROUP_NAMES[key], "current": any(m["current"] for m in members), "members": members}
        if isinstance(key, Group)
        else members[0]
        for key, members in groups.items()
    ]


main = Menu()


def frame(request: HttpRequest) -> dict[str, Any]:
    user = getattr(request, "user", None)
    context: dict[str, Any] = {"layout": getattr(request, "layout", "portal/base.html")}
    if isinstance(user, User) and user.organisation:
        return context | {
            "menu": SimpleLazyObject(lambda: main.entries(user, request.path)),
            "can": dict.fromkeys(user.abilities, True),
            "is_sample": user.organisation.is_sample,
        }
    return context | {"is_sample": Organisation.objects.filter(is_sample=True).exists}
