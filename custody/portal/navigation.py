"""The menus. Each app adds its own items when it starts."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from django.http import HttpRequest
from django.urls import reverse
from django.utils.functional import SimpleLazyObject

from custody.access.models import Organisation, User
from custody.access.roles import Ability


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


@dataclass
class Menu:
    items: list[Item] = field(default_factory=list)

    def add(self, *items: Item) -> None:
        self.items = sorted([*self.items, *items], key=lambda item: item.order)

    def entries(self, user: User, path: str, *arguments: object, about: object = None) -> list[dict[str, Any]]:
        """The current item is the one with the longest address that starts the path."""
        offered = (item for item in self.items if user.can(item.ability) and item.suits(about))
        allowed = {reverse(item.url_name, args=arguments): item for item in offered}
        current = max((address for address in allowed if path.startswith(address)), key=len, default=None)
        return [
            {"label": item.label, "address": url, "current": url == current, "count": item.count and item.count(user)}
            for url, item in allowed.items()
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
