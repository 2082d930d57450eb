"""An organisation's staff."""

from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _

from custody.access.roles import Ability
from custody.portal.forms import bind, form_page
from custody.portal.grid import Column, Grid, Link, list_page
from custody.portal.pages import StaffRequest, page
from custody.portal.values import Badge
from funds.registry import services, staff
from funds.registry.forms import StaffForm


@page(Ability.MANAGE_STAFF)
def staff_list(request: StaffRequest) -> HttpResponse:
    columns = [
        Column(_("Sign-in name"), "username", link=lambda user: reverse("staff_member", args=[user.pk])),
        Column(_("Full name"), "name"),
        Column(_("Roles"), "role_names"),
        Column(_("Funds granted"), "fund_count"),
        Column(_("May sign in"), lambda u: Badge(_("Yes"), "success") if u.is_active else Badge(_("No"), "secondary")),
        Column(_("Last signed in"), "last_login"),
    ]
    members = request.user.employer.staff.annotate(fund_count=Count("grant")).order_by("username")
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
    return form_page(request, title, form, lambda data: staff.request_change(request.user, member, **data))
