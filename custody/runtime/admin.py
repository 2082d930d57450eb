from contextlib import suppress
from datetime import datetime
from typing import Any, cast

from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from custody.access.models import User
from custody.core.messages import Refusal, msg
from custody.operations import registry, selectors, services
from custody.operations.causes import cause_of
from custody.runtime.models import Job


class StateFilter(admin.SimpleListFilter):
    title, parameter_name = _("Status"), "state"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [(state.value, state.label) for state in selectors.State]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Job]) -> QuerySet[Job]:
        return queryset.filter(selectors.in_state(state)) if (state := self.value()) else queryset


class KindFilter(admin.SimpleListFilter):
    title, parameter_name = _("Kind"), "kind__exact"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [(code, str(kind.name)) for code, kind in registry.kinds().items()]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Job]) -> QuerySet[Job]:
        return queryset.filter(kind=self.value()) if self.value() else queryset


@admin.register(Job)
class JobAdmin(admin.ModelAdmin):
    """Every tenant's jobs, by number. A job's error may quote a fund's data, so only its sort is shown."""

    list_display = ("id", "name", "subject", "state", "requested_at", "failures", "cause", "next_try")
    fields = (*list_display, "kind", "requested", "completed")
    list_filter = [StateFilter, KindFilter]
    actions = ["retry"]
    show_full_result_count = False

    @admin.display(description=_("Job"), ordering="kind")
    def name(self, job: Job) -> str:
        return str(selectors.name_of(job.kind))

    @admin.display(description=_("Status"))
    def state(self, job: Job) -> str:
        return str(selectors.state_of(job).label)

    @admin.display(description=_("Cause"))
    def cause(self, job: Job) -> str:
        return str(cause_of(job) or "")

    @admin.display(description=_("Next try"))
    def next_try(self, job: Job) -> datetime | None:
        return selectors.next_try(job)

    @admin.action(description=_("Retry the chosen jobs that have failed"), permissions=["retry"])
    def retry(self, request: HttpRequest, chosen: QuerySet[Job]) -> None:
        retried = 0
        for pk in chosen.filter(selectors.in_state(selectors.State.FAILED)).values_list("pk", flat=True):
            with suppress(Refusal):  # it has finished meanwhile
                services.retry(cast(User, request.user), pk)
                retried += 1
        told = msg("Failed jobs that will be tried again now: {count}.", count=retried)
        self.message_user(request, str(told), messages.SUCCESS if retried else messages.WARNING)

    def has_retry_permission(self, request: HttpRequest) -> bool:
        return cast(User, request.user).is_superuser

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Job | None = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Job | None = None) -> bool:
        return False
