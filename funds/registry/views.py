"""An organisation's staff."""

from typing import Any

from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _

from custody.access import lockout, standing, tokens
from custody.access.models import User
from custody.access.remedies import REMEDIES
from custody.access.roles import Ability
from custody.portal.forms import ReasonForm, bind, form_page
from custody.portal.grid import Column, Grid, Link, list_page
from custody.portal.pages import StaffRequest, page
from funds.registry import services, staff
from funds.registry.forms import StaffForm


@page(Ability.MANAGE_STAFF)
def staff_list(request: StaffRequest) -> HttpResponse:
    locked = lockout.locked()
    columns = [
        Column(_("Sign-in name"), "username", link=lambda user: reverse("staff_member", args=[user.pk])),
        Column(_("Full name"), "name"),
        Column(_("Roles"), "role_names"),
        Column(_("Funds granted"), "fund_count"),
        Column(_("May sign in"), lambda user: standing.of(user, locked)),
        Column(_("Second factor"), standing.factor),
        Column(_("Last signed in"), "last_login"),
    ]
    members = (
        request.user.employer.staff.select_related(*standing.RELATED)
        .annotate(fund_count=Count("grant"))
        .order_by("username")
    )
    return list_page(
        request, Grid(_("Staff"), columns, members, actions=[Link(_("Appoint someone"), reverse("staff_new"))])
    )


@page(Ability.MANAGE_STAFF, ("GET", "POST"))
def staff_member(request: StaffRequest, pk: int | None = None) -> HttpResponse:
    member, initial = None, {}
    if pk is not None:
        member = get_object_or_404(request.user.employer.staff, pk=pk)
        initial = {name: getattr(member, name) for name in ("username", "name", "email", "roles", "is_active")}
        initial["funds"] = services.granted_funds(member)
    form = bind(request, StaffForm, organisation=request.user.employer, initial=initial)
    title = str(member or _("Appoint someone"))
    about = _about(member, request.user) if member else {}
    return form_page(
        request,
        title,
        form,
        lambda data: staff.request_change(request.user, member, **data),
        template="registry/member.html",
        **about,
    )


def _about(member: User, reader: User) -> dict[str, Any]:
    facts = [
        (_("May sign in"), standing.of(member, lockout.locked())),
        (_("Second factor"), standing.factor(member)),
        (_("API token"), list(tokens.owned_by(member))),
        *([(_("Left on"), member.left_at)] if member.left_at else []),
    ]
    offered = [each for each in REMEDIES.values() if member != reader and each.suits(member)]
    return {
        "facts": facts,
        "steps": [Link(each.title, reverse(f"staff_{each.name}", args=[member.pk])) for each in offered],
    }


@page(Ability.MANAGE_STAFF, ("GET", "POST"))
def remedy(request: StaffRequest, pk: int, name: str) -> HttpResponse:
    member, chosen = get_object_or_404(request.user.employer.staff, pk=pk), REMEDIES[name]
    return form_page(
        request,
        str(chosen.title),
        bind(request, ReasonForm),
        lambda data: chosen.request(request.user, member, data["reason"]),
        intro=str(chosen.effect),
        about=(member, reverse("staff_member", args=[pk])),
    )
