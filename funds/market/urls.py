from django.urls import path

from funds.market import views

urlpatterns = [
    path("market/", views.securities, name="securities"),
    path("market/prices/", views.prices, name="prices"),
    path("market/corporate-actions/", views.corporate_actions, name="corporate_actions"),
    path("market/exchange-rates/", views.exchange_rates, name="exchange_rates"),
    path("market/facts/", views.facts, name="facts"),
    path("market/<kind>/<int:pk>/", views.row, name="market_row"),
]
