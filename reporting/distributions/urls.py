from django.urls import path

from reporting.distributions import views

urlpatterns = [
    path("funds/<slug:code>/distributions/", views.fund_distributions, name="fund_distributions"),
    path("distributions/<int:pk>/", views.distribution, name="distribution"),
]
