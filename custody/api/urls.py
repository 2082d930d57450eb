from django.urls import path

from custody.api import views

urlpatterns = [
    path("api/v1/schema/", views.schema, name="api_schema"),
    path("api/v1/docs/", views.viewer, name="api_docs"),
]
