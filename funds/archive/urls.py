from django.urls import path

from funds.archive.views import documents, keeping, requests, unfiled

urlpatterns = [
    path("documents/", documents.documents, name="documents"),
    path("documents/unfiled/", unfiled.uploads, name="unfiled"),
    path("documents/unfiled/disposals/<int:pk>/", unfiled.certificate, name="unfiled_certificate"),
    path("documents/<int:pk>/", documents.document, name="document"),
    path("documents/<int:pk>/versions/<int:number>/", documents.document_file, name="document_file"),
    path("documents/<int:pk>/versions/<int:number>/<int:leaf>.png", documents.document_page, name="document_page"),
    path("funds/<slug:code>/documents/", documents.fund_documents, name="fund_documents"),
    path("funds/<slug:code>/documents/retention/", keeping.retention_page, name="retention"),
    path("funds/<slug:code>/documents/exports/<int:pk>/", keeping.export_file, name="export"),
    path("inbox/<int:pk>/files/<int:number>/", requests.approval_file, name="approval_file"),
    path("api/v1/approvals/<int:pk>/files/<int:number>/", requests.api_approval_file, name="api_approval_file"),
    path("api/v1/documents/<int:pk>/versions/<int:number>/", documents.api_document_file, name="api_document_file"),
    path("api/v1/funds/<slug:code>/export/", keeping.api_export_file, name="api_export"),
    path("api/v1/funds/<slug:code>/exports/", keeping.api_exports, name="api_exports"),
    path("api/v1/funds/<slug:code>/exports/<int:pk>/", keeping.api_export_file, name="api_numbered_export"),
    path("api/v1/funds/<slug:code>/holds/", keeping.api_holds, name="api_holds"),
    path("api/v1/funds/<slug:code>/disposals/", keeping.api_disposals, name="api_disposals"),
    path("api/v1/funds/<slug:code>/disposable/", keeping.api_disposable, name="api_disposable"),
    path("api/v1/unfiled/", unfiled.api_uploads, name="api_unfiled"),
    path("api/v1/unfiled/disposals/", unfiled.api_disposals, name="api_unfiled_disposals"),
    path("api/v1/unfiled/disposals/<int:pk>/", unfiled.api_certificate, name="api_unfiled_certificate"),
]
