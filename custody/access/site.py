"""Django's admin, without its own ways to sign in and to change a password."""

from typing import Any

from django.contrib import admin
from django.contrib.admin.apps import AdminConfig
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext_lazy as _


class PlatformSite(admin.AdminSite):
    site_header = site_title = _("Platform administration")
    site_url = None

    def login(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        return redirect(reverse("sign_in", query={"next": request.GET.get("next", "")}))

    def password_change(self, request: HttpRequest, extra_context: Any = None) -> Any:
        return redirect("password")


class PlatformAdminConfig(AdminConfig):
    default_site = "custody.access.site.PlatformSite"
