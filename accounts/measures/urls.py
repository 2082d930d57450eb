from django.urls import path

from accounts.measures import views

urlpatterns = [
    path("funds/<slug:code>/measures/", views.fund_measures, name="fund_measures"),
    path("funds/<slug:code>/measures/new/", views.new_measure, name="new_measure"),
    path("funds/<slug:code>/measures/<int:pk>/", views.measure, name="measure"),
]
