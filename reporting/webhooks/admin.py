"""The platform allows each address, because it is the platform's network that a webhook is sent from."""

from django.contrib import admin
from django.http import HttpRequest

from custody.audit.admin import AuditedAdmin
from reporting.webhooks.models import Destination


@admin.register(Destination)
class DestinationAdmin(AuditedAdmin):
    list_display = ["url", "organisation", "networks", "is_allowed"]
    fields = ["organisation", "url", "networks", "is_allowed"]
    list_filter = ["is_allowed", "organisation"]
    list_select_related = ["organisation"]
    search_fields = ["url"]

    def get_readonly_fields(self, request: HttpRequest, obj: Destination | None = None) -> list[str]:
        """Changing the address would send a tenant's data where it has not asked for it."""
        return ["organisation", "url"] if obj else []
