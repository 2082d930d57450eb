from django.urls import path

from accounts.reconciliation import api
from accounts.reconciliation.views import lists, records

urlpatterns = [
    path("reconciliation/", lists.breaks, name="reconciliation"),
    path("reconciliation/pool/", lists.pool, name="pool_reconciliation"),
    path("reconciliation/pool/<slug:feed>/", lists.pool_source, name="pool_source"),
    path("reconciliation/breaks/<int:pk>/", records.one_break, name="reconciliation_break"),
    path("reconciliation/matches/<int:pk>/", records.match, name="reconciliation_match"),
    path("reconciliation/rows/<int:pk>/", records.row, name="reconciliation_row"),
    path("funds/<slug:code>/reconciliation/", lists.fund, name="fund_reconciliation"),
    path("funds/<slug:code>/reconciliation/<slug:feed>/", lists.fund_source, name="fund_source"),
    path("api/v1/funds/<slug:code>/sources/", api.sources, name="api_sources"),
    path("api/v1/funds/<slug:code>/sources/<slug:feed>/", api.rows, name="api_source_rows"),
]
