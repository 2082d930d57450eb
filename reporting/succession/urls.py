from django.urls import path

from reporting.succession.views import fund, matters

urlpatterns = [
    path("funds/<slug:code>/events/", fund.events, name="fund_events"),
    path("funds/<slug:code>/events/papers/", fund.papers, name="fund_papers"),
    path("meetings/<int:pk>/", matters.meeting, name="meeting"),
    path("changes/<int:pk>/", matters.change, name="change"),
    path("changes/<int:pk>/assets.xlsx", matters.statement, name="change_statement"),
    path("liquidations/<int:pk>/", matters.liquidation, name="liquidation"),
    path("paper-deliveries/<int:pk>/", matters.delivery, name="paper_delivery"),
    path("api/v1/changes/<int:pk>/assets.xlsx", matters.api_statement, name="api_change_statement"),
    path("api/v1/funds/<slug:code>/standing/", fund.api_standing, name="api_standing"),
]
