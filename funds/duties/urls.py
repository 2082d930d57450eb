from django.urls import path

from funds.duties import api, views

urlpatterns = [
    path("notices/", views.notices, name="notices"),
    path("today/", views.today, name="today"),
    path("duties/", views.duties, name="duties"),
    path("duties/month/", views.month, name="duty_month"),
    path("duties/subscription/", views.subscription, name="subscription"),
    path("feeds/<int:pk>/<slug:secret>/duties.ics", views.feed, name="duty_feed"),
    path("funds/<slug:code>/duties/", views.fund_duties, name="fund_duties"),
    path("api/v1/notices/", api.notices, name="api_notices"),
    path("api/v1/today/", api.today, name="api_today"),
    path("api/v1/duties.ics", api.feed, name="api_duty_feed"),
]
