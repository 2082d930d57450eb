from django.urls import path

from reporting.naverrors import views

urlpatterns = [
    path("funds/<slug:code>/errors/", views.fund_nav_errors, name="fund_nav_errors"),
    path("errors/<int:pk>/", views.nav_error, name="nav_error"),
]
