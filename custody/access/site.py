"""Django's admin, without its own ways to sign in and to change a password, and with the platform's own pages.

This is imported before the models are, so the pages are imported when they are needed.
"""

from typing import Any

from django.contrib import admin
from django.contrib.admin.apps import AdminConfig
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import path, reverse
from django.utils.translation import gettext_lazy as _

_FIRST = ["access", "registry", "runtime"]


class PlatformSite(admin.AdminSite):
    site_header = site_title = _("Platform administration")
    site_url = None
    index_template = "operations/admin_index.html"

    def login(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        return redirect(reverse("sign_in", query={"next": request.GET.get("next", "")}))

    def password_change(self, request: HttpRequest, extra_context: Any = None) -> Any:
        return redirect("password")

    def index(self, request: HttpRequest, extra_context: Any = None) -> Any:
        from custody.operations import chores

        return super().index(request, {"chores": chores.outstanding(), **(extra_context or {})})

    def get_urls(self) -> list[Any]:
        from custody.operations.schedule_page import schedule_page

        return [path("schedule/", self.admin_view(schedule_page), name="schedule"), *super().get_urls()]

    def get_app_list(self, request: HttpRequest, app_label: str | None = None) -> list[Any]:
        order, apps = {label: place for place, label in enumerate(_FIRST)}, super().get_app_list(request, app_label)
        for app in apps:
            if app["app_label"] == "runtime":
                entry = {"name": _("Schedule"), "object_name": "Schedule", "admin_url": reverse("admin:schedule")}
                app["models"].append(entry | {"view_only": True})
        return sorted(apps, key=lambda app: order.get(app["app_label"], len(order)))


class PlatformAdminConfig(AdminConfig):
    default_site = "custody.access.site.PlatformSite"
