from django.urls import path

from reporting.webhooks import api, views

urlpatterns = [
    path("webhooks/", views.webhooks, name="webhooks"),
    path("api/v1/webhook-deliveries/", api.deliveries, name="api_webhook_deliveries"),
]
