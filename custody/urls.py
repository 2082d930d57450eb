from django.contrib import admin
from django.urls import include, path

_APPS = [
    "custody.portal",
    "custody.audit",
    "custody.access",
    "custody.api",
    "custody.operations",
    "funds.registry",
    "funds.archive",
    "funds.duties",
    "funds.holders",
    "funds.intake",
    "funds.market",
    "accounts.books",
    "accounts.valuation",
    "accounts.measures",
    "accounts.money",
    "accounts.opening",
    "accounts.registration",
    "accounts.payments",
    "accounts.reconciliation",
    "reporting.dayend",
    "reporting.supervision",
    "reporting.periodic",
    "reporting.succession",
    "reporting.distributions",
    "reporting.naverrors",
    "reporting.webhooks",
    "custody.workflows",
]

urlpatterns = [path("admin/", admin.site.urls), *(path("", include(f"{app}.urls")) for app in _APPS)]
