from django.urls import include, path

from accounts.valuation import api
from accounts.valuation.views import actions, fund, reviews

_fund = [
    path("", fund.overview, name="fund"),
    path("navs/", fund.navs, name="navs"),
    path("valuation/", fund.valuation, name="valuation"),
    path("reviews/", reviews.reviews, name="reviews"),
    path("reviews/<day:day>/", reviews.review, name="review"),
    path("reviews/<day:day>/breaks/<int:pk>/", actions.explain, name="explain"),
    path("reviews/<day:day>/mapping/", actions.mapping, name="mapping"),
    path("reviews/<day:day>/draft/", actions.draft, name="draft_confirmation"),
    path("reviews/<day:day>/confirmations/<int:pk>/", actions.issued, name="confirmation"),
]

urlpatterns = [
    path("funds/<slug:code>/", include(_fund)),
    path("api/v1/funds/<slug:code>/navs/", api.navs, name="api_navs"),
    path("api/v1/funds/<slug:code>/reviews/<day:day>/", api.review, name="api_review"),
    path("api/v1/funds/<slug:code>/reviews/<day:day>/comments/", api.comments, name="api_review_comments"),
    path("api/v1/reviews/", api.reviews, name="api_reviews"),
]
