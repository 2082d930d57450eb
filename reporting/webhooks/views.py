"""A person's own subscriptions, and what has been sent for them."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.html import format_html
from django.utils.translation import gettext as _

from custody.access.roles import Ability
from custody.portal.grid import Column, Grid, list_page
from custody.portal.pages import StaffRequest, page, reporting_refusals
from custody.portal.values import Badge
from reporting.webhooks import selectors, services
from reporting.webhooks.forms import Filters, SubscriptionForm
from reporting.webhooks.models import Delivery

_TONES: dict[str, str] = {
    Delivery.Status.WAITING: "warning",
    Delivery.Status.DELIVERED: "success",
    Delivery.Status.FAILED: "danger",
}


def _chosen(request: StaffRequest, name: str, rows: Any) -> Any:
    try:
        return get_object_or_404(rows, pk=int(request.POST.get(name, "")))
    except ValueError:
        raise Http404 from None


def _act(request: StaffRequest) -> str | None:
    """Gives a new secret, if it made one."""
    user, action = request.user, request.POST.get("action")
    if "delivery" in request.POST:
        delivery = _chosen(request, "delivery", selectors.deliveries(user))
        count = services.send_again(user, delivery.subscription_id, delivery.pk)
        messages.success(request, _("To be sent again: {count}.").format(count=count))
        return None
    pk = _chosen(request, "subscription", selectors.subscriptions(user)).pk
    match action:
        case "renew":
            return services.renew_secret(user, pk)
        case "end":
            services.end(user, pk)
        case "ping":
            services.ping(user, pk)
            messages.success(request, _("A test is on its way. Reload this page to see the answer."))
        case "again":
            messages.success(request, _("To be sent again: {count}.").format(count=services.send_again(user, pk)))
    return None


def _button(delivery: Delivery) -> str | None:
    if delivery.subscription.ended_at:
        return None
    button = '<button class="btn btn-sm btn-outline-primary" form="again" name="delivery" value="{}">{}</button>'
    return format_html(button, delivery.pk, _("Send again"))


def _next_try(delivery: Delivery) -> object:
    return delivery.next_try and max(delivery.next_try, delivery.subscription.rests_until or delivery.next_try)


def _deliveries(request: StaffRequest, filters: Filters) -> Grid:
    found = selectors.deliveries(request.user)
    if filters.is_valid() and (status := filters.cleaned_data["status"]):
        found = found.filter(status=status)
    columns = [
        Column(_("Time"), "made_at", style="tight"),
        Column("Webhook-Id", lambda each: str(each.key), style="font-monospace small"),
        Column(_("Kind"), "kind", lambda each: each.path),
        Column(_("Web address"), "subscription.destination.url", style="text-break"),
        Column(_("Status"), lambda each: Badge(each.get_status_display(), _TONES[each.status]), style="tight"),
        Column(_("Tries"), "tries"),
        Column("HTTP", lambda each: each.answer and str(each.answer)),
        Column(_("Cause"), lambda each: each.get_cause_display()),
        Column(_("Next try"), _next_try, style="tight"),
        Column(_("Action"), _button, style="tight", is_action=True),
    ]
    intro = _("Deliveries of the last 30 days. One that fails is tried again for three days.")
    empty = _("Nothing has been sent. Subscribe to an allowed address, and each delivery appears here.")
    return Grid(_("Webhooks"), columns, found, empty, intro)


@page(Ability.READ_FUNDS, methods=("GET", "POST"))
def webhooks(request: StaffRequest) -> HttpResponse:
    user, posted, secret = request.user, request.POST, None
    form = SubscriptionForm(posted if posted.get("action") == "subscribe" else None, user=user)
    with reporting_refusals(request):
        if form.is_valid():
            secret, form = services.subscribe(user, **form.cleaned_data)[1], SubscriptionForm(user=user)
        elif posted and not form.is_bound and not (secret := _act(request)):
            return redirect(request.get_full_path())
    context = {
        "secret": secret,
        "form": form if selectors.destinations(user).exists() else None,
        "subscriptions": selectors.subscriptions(user),
    }
    filters = Filters(request.GET)
    return list_page(request, _deliveries(request, filters), "webhooks/page.html", filters=filters, **context)
