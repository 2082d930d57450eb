"""Subscriptions and their deliveries are their owner's alone."""

from django.db.models import QuerySet

from custody.access.models import User
from reporting.webhooks.kinds import KINDS
from reporting.webhooks.models import Delivery, Destination, Subscription


def destinations(user: User) -> QuerySet[Destination]:
    return Destination.objects.filter(organisation=user.employer, is_allowed=True).order_by("url")


def kinds(user: User) -> list[str]:
    return [name for name, kind in KINDS.items() if user.can(kind.ability)]


def subscriptions(user: User) -> QuerySet[Subscription]:
    return Subscription.objects.live().filter(user=user).select_related("destination").order_by("pk")


def deliveries(user: User) -> QuerySet[Delivery]:
    found = Delivery.objects.filter(subscription__user=user).exclude(path="")
    return found.select_related("subscription__destination").order_by("-pk")
