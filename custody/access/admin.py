"""The platform's side: organisations and their first administrators. Nothing here reaches a fund."""

from typing import Any, cast

from django import forms
from django.contrib import admin
from django.contrib.auth import admin as _registers_groups  # noqa: F401
from django.contrib.auth.forms import UserCreationForm
from django.contrib.auth.models import Group
from django.db.models import Count, Q, QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from custody.access import leavers, links, lockout, services, standing
from custody.access.models import Organisation, User
from custody.access.roles import Role
from custody.audit.admin import AuditedAdmin
from custody.core.messages import Refusal

admin.site.unregister(Group)


@admin.register(Organisation)
class OrganisationAdmin(AuditedAdmin):
    list_display = ("name", "side", "members", "administrators")
    list_filter = ["side", "is_sample"]
    search_fields = ["name"]
    ordering = ["name"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Organisation]:
        return services.with_administrators().annotate(members=Count("staff", filter=Q(staff__is_active=True)))

    @admin.display(description=_("Staff"), ordering="members")
    def members(self, organisation: Organisation) -> str:
        address = reverse("admin:access_user_changelist", query={"organisation__id__exact": organisation.pk})
        return format_html('<a href="{}">{}</a>', address, vars(organisation)["members"])

    @admin.display(description=_("Staff administrator"), ordering="administrators")
    def administrators(self, organisation: Organisation) -> str:
        if (count := vars(organisation)["administrators"]) >= 2:
            return str(count)
        address = reverse("admin:access_user_add", query={"organisation": organisation.pk})
        return format_html('{} <a class="addlink" href="{}">{}</a>', count, address, _("Invite"))

    def get_fields(self, request: HttpRequest, obj: Organisation | None = None) -> Any:
        return ["name", "side", "is_sample", *(["members", "administrators"] if obj else [])]

    def get_readonly_fields(self, request: HttpRequest, obj: Organisation | None = None) -> list[str]:
        return ["side", "is_sample", "members", "administrators"] if obj else []


class AppointmentForm(UserCreationForm):
    organisation = forms.ModelChoiceField(
        Organisation.objects.order_by("name"),
        label=_("Organisation"),
        help_text=_("The new user becomes one of its first two staff administrators."),
    )

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["username"].label = _("Sign-in name")
        self.fields["email"].help_text = _("Their invitation is sent to it, and they choose their own password.")
        self.fields["password1"].required = self.fields["password2"].required = False

    def clean_organisation(self) -> Organisation:
        try:
            services.require_vacancy(self.cleaned_data["organisation"])
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal)) from None
        return self.cleaned_data["organisation"]

    def clean(self) -> Any:
        data, first, second = self.cleaned_data, self.data.get("password1"), self.data.get("password2")
        if bool(first) != bool(second):
            self.add_error("password2", self.error_messages["password_mismatch"])
        elif not first and "email" in data and "organisation" in data:
            if not data["email"]:
                self.add_error("email", _("Give an e-mail address for the invitation, or a first password."))
            else:
                _check_address(self, data["organisation"].pk)
        return super().clean()

    def set_password_and_save(self, user: Any, *args: Any, **options: Any) -> Any:
        user.set_password(self.cleaned_data["password1"] or None)
        return user


class MemberForm(forms.ModelForm):
    def clean(self) -> Any:
        if "email" in self.changed_data and self.cleaned_data.get("email"):
            _check_address(self, self.instance.organisation_id, self.instance)
        return super().clean()


def _check_address(form: forms.BaseForm, organisation: int, member: User | None = None) -> None:
    try:
        links.require_own_address(organisation, form.cleaned_data["email"], member)
    except Refusal as refusal:
        form.add_error("email", str(refusal))


@admin.register(User)
class UserAdmin(AuditedAdmin):
    """Roles, grants and passwords are each organisation's own business, under four eyes."""

    form = MemberForm
    list_filter = ["organisation", "is_active"]
    search_fields = ["username", "name", "email"]
    ordering = ["organisation__name", "username"]

    def get_list_display(self, request: HttpRequest) -> Any:
        locked = lockout.locked()

        @admin.display(description=_("May sign in"))
        def may_sign_in(user: User) -> str:
            return str(standing.of(user, locked).text)

        return ["username", "name", "organisation", "held_roles", may_sign_in, "second_factor", "last_login"]

    @admin.display(description=_("Roles"))
    def held_roles(self, user: User) -> str:
        return user.role_names

    @admin.display(description=_("Second factor"))
    def second_factor(self, user: User) -> str:
        return str(standing.factor(user).text)

    def get_queryset(self, request: HttpRequest) -> QuerySet[User]:
        return User.objects.exclude(organisation=None).select_related("organisation", *standing.RELATED)

    def get_form(self, request: HttpRequest, obj: User | None = None, change: bool = False, **kwargs: Any) -> Any:
        leaving = {"help_texts": {"is_active": _("Clearing this records them as a leaver.")}}
        own = leaving | {"labels": {"is_active": _("May sign in")}} if obj else {"form": AppointmentForm}
        return super().get_form(request, obj, change, **kwargs | own)

    def get_fieldsets(self, request: HttpRequest, obj: User | None = None) -> Any:
        fields = ["organisation", "username", "name", "email"]
        if obj:
            return [(None, {"fields": [*fields, "held_roles", "second_factor", "is_active"]})]
        without_mail = {"fields": ["password1", "password2"], "classes": ["collapse"]}
        return [(None, {"fields": fields}), (_("A first password, in place of an invitation"), without_mail)]

    def get_readonly_fields(self, request: HttpRequest, obj: User | None = None) -> list[str]:
        """The platform may make someone a leaver; only their organisation lets them in again.

        Whoever sets an address can reset the password, so it mends only that of an invitation such as it could send.
        """
        if obj is None:
            return []
        fixed = ["username", "organisation", "held_roles", "second_factor", *([] if obj.is_active else ["is_active"])]
        return fixed if obj.is_invited and obj.roles == [Role.STAFF_ADMIN] else [*fixed, "email"]

    def save_model(self, request: HttpRequest, obj: User, form: Any, change: bool) -> None:
        actor = cast(User, request.user)
        if change:
            if "is_active" in form.changed_data:
                leavers.leave(actor, obj)
            super().save_model(request, obj, form, change)
        else:
            services.appoint_administrator(actor, obj)
        if obj.is_invited and obj.email and "email" in form.changed_data:
            links.invite(actor, obj)
            self.message_user(request, _("An invitation is on its way to {address}.").format(address=obj.email))
