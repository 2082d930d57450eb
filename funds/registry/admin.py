"""The trading calendar, which is the platform's to keep."""

from django.contrib import admin
from django.http import HttpRequest
from django.utils.dates import WEEKDAYS
from django.utils.translation import gettext_lazy as _

from custody.audit.admin import AuditedAdmin
from custody.core.dates import business_today
from funds.registry.models import CalendarYear, Closure


@admin.register(CalendarYear)
class CalendarYearAdmin(AuditedAdmin):
    list_display = ["year", "closures"]
    ordering = ["-year"]

    @admin.display(description=_("Exchange closures"))
    def closures(self, added: CalendarYear) -> int:
        return Closure.objects.filter(date__year=added.year).count()

    def has_change_permission(self, request: HttpRequest, obj: CalendarYear | None = None) -> bool:
        return False


@admin.register(Closure)
class ClosureAdmin(AuditedAdmin):
    """Books may rest on a closure that has come, so only a future one can be changed."""

    list_display = ["date", "weekday", "reason"]
    ordering = ["-date"]
    date_hierarchy = "date"
    search_fields = ["reason"]

    @admin.display(description=_("Day of the week"))
    def weekday(self, closure: Closure) -> str:
        return str(WEEKDAYS[closure.date.weekday()])

    def has_change_permission(self, request: HttpRequest, obj: Closure | None = None) -> bool:
        return super().has_change_permission(request, obj) and (obj is None or obj.date > business_today())

    def has_delete_permission(self, request: HttpRequest, obj: Closure | None = None) -> bool:
        return self.has_change_permission(request, obj)
