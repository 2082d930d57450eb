from django.urls import path

from custody.operations import probes, views

urlpatterns = [
    *(path(name, view, name=name) for name, view in probes.VIEWS.items()),
    path("jobs/", views.job_list, name="jobs"),
    path("jobs/<int:pk>/retry/", views.job_retry, name="job_retry"),
]
