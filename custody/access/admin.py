"""The platform's side: organisations and their first administrators. Nothing here reaches a fund."""

from typing import Any, cast

from django import forms
from django.contrib import admin
from django.contrib.auth import admin as _registers_groups  # noqa: F401
from django.contrib.auth.forms import BaseUserCreationForm
from django.contrib.auth.models import Group
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from custody.access import leavers, services
from custody.access.models import Organisation, User
from custody.audit.admin import AuditedAdmin
from custody.core.messages import Refusal

admin.site.unregister(Group)


@admin.register(Organisation)
class OrganisationAdmin(AuditedAdmin):
    list_display = fields = ("name", "side", "is_sample")
    list_filter = ["side"]
    search_fields = ["name"]

    def get_readonly_fields(self, request: HttpRequest, obj: Organisation | None = None) -> list[str]:
        return ["side", "is_sample"] if obj else []


class AppointmentForm(BaseUserCreationForm):
    organisation = forms.ModelChoiceField(
        Organisation.objects.all(),
        label=_("Organisation"),
        help_text=_("The new user becomes one of its first two staff administrators."),
    )

    def clean_organisation(self) -> Organisation:
        try:
            services.require_vacancy(self.cleaned_data["organisation"])
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal)) from None
        return self.cleaned_data["organisation"]


@admin.register(User)
class UserAdmin(AuditedAdmin):
    """Roles, grants and passwords are each organisation's own business, under four eyes."""

    list_display = ["username", "name", "organisation", "held_roles", "is_active"]
    list_filter = ["organisation"]
    list_select_related = ["organisation"]
    search_fields = ["username", "name"]

    @admin.display(description=_("Roles"))
    def held_roles(self, user: User) -> str:
        return user.role_names

    def get_queryset(self, request: HttpRequest) -> QuerySet[User]:
        return User.objects.exclude(organisation=None)

    def get_form(self, request: HttpRequest, obj: User | None = None, change: bool = False, **kwargs: Any) -> Any:
        return super().get_form(request, obj, change, **kwargs | ({} if obj else {"form": AppointmentForm}))

    def get_fields(self, request: HttpRequest, obj: User | None = None) -> Any:
        return ["username", "name", "email", "organisation", *(["is_active"] if obj else ["password1", "password2"])]

    def get_readonly_fields(self, request: HttpRequest, obj: User | None = None) -> list[str]:
        """The platform may make someone a leaver; only their organisation lets them in again."""
        return ["username", "organisation", *([] if obj.is_active else ["is_active"])] if obj else []

    def save_model(self, request: HttpRequest, obj: User, form: Any, change: bool) -> None:
        if change:
            if "is_active" in form.changed_data:
                leavers.leave(cast(User, request.user), obj)
            super().save_model(request, obj, form, change)
        else:
            services.appoint_administrator(cast(User, request.user), obj)
