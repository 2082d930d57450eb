from django.urls import path

from reporting.supervision import api
from reporting.supervision.views import cases, exchanges, results, rules

urlpatterns = [
    path("supervision/", cases.desk, name="supervision"),
    path("cases/<int:pk>/", cases.case, name="case"),
    path("cases/<int:pk>/drafts/<slug:kind>.pdf", cases.draft, name="case_draft"),
    path("lists/<int:pk>/", exchanges.name_list, name="name_list"),
    path("consents/<int:pk>/", exchanges.consent, name="consent"),
    path("funds/<slug:code>/limits/", results.limits, name="limits"),
    path("funds/<slug:code>/limits/<day:day>/<slug:key>/", results.limit, name="limit"),
    path("funds/<slug:code>/limits/cases/", cases.fund_cases, name="fund_cases"),
    path("funds/<slug:code>/limits/lists/", exchanges.lists, name="lists"),
    path("funds/<slug:code>/limits/rules/", rules.rulebook, name="rulebook"),
    path("funds/<slug:code>/limits/rules/trial/", rules.trial, name="limit_trial"),
    path("funds/<slug:code>/limits/what-if/", rules.what_if, name="what_if"),
    path("api/v1/funds/<slug:code>/limits/", api.limits, name="api_limits"),
    path("api/v1/funds/<slug:code>/limits/rules/", api.rulebook, name="api_rulebook"),
    path("api/v1/funds/<slug:code>/limits/trial/", api.trial, name="api_limit_trial"),
    path("api/v1/funds/<slug:code>/limits/what-if/", api.what_if, name="api_what_if"),
]
