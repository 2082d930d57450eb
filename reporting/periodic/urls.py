from django.urls import path

from reporting.periodic.views import files, lists, records

urlpatterns = [
    path("reports/", lists.submissions, name="reports"),
    path("reports/own/", lists.own_reports, name="own_reports"),
    path("reports/issued/", lists.issued, name="issued"),
    path("reports/check/", files.recognise, name="recognise"),
    path("reports/<int:pk>/", records.report, name="report"),
    path("reports/<int:pk>/draft.<slug:suffix>", files.report_draft, name="report_draft"),
    path("submissions/<int:pk>/", records.submission, name="submission"),
    path("submissions/<int:pk>/draft.pdf", files.submission_draft, name="submission_draft"),
    path("funds/<slug:code>/reports/", lists.fund_reports, name="fund_reports"),
    path("funds/<slug:code>/reports/templates/<slug:period>/", files.template, name="report_template"),
    path("api/v1/reports/<int:pk>/draft.<slug:suffix>", files.api_report_draft, name="api_report_draft"),
    path("api/v1/submissions/<int:pk>/draft.pdf", files.api_submission_draft, name="api_submission_draft"),
    path("api/v1/funds/<slug:code>/report-templates/<slug:period>/", files.api_template, name="api_report_template"),
    path("api/v1/issued/check/", files.api_recognise, name="api_recognise"),
]
