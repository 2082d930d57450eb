from django.urls import include, path

from accounts.money import views

_fund = [
    path("", views.notices, name="money"),
    path("top-ten/", views.concentration, name="concentration"),
    path("allocations/", views.allocations, name="allocations"),
    path("allocations/<int:pk>/", views.allocation, name="allocation"),
]

urlpatterns = [path("funds/<slug:code>/money/", include(_fund))]
