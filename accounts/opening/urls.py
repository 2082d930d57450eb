from django.urls import path

from accounts.opening import api, views

urlpatterns = [
    path("funds/<slug:code>/accounts/", views.checklist, name="accounts"),
    path("funds/<slug:code>/accounts/vault/", views.vault, name="vault"),
    path("accounts/<int:pk>/", views.account, name="account"),
    path("papers/<int:pk>/", views.paper, name="paper"),
    path("api/v1/funds/<slug:code>/accounts/", api.checklist, name="api_checklist"),
    path("api/v1/funds/<slug:code>/vault-counts/", api.vault_counts, name="api_vault_counts"),
]
