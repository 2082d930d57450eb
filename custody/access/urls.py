from django.contrib.auth.views import LogoutView
from django.urls import path

from custody.access import api, bulk_page, factor_page, link_pages, sign_in, views

urlpatterns = [
    path("sign-in/", views.SignIn.as_view(), name="sign_in"),
    path("sign-in/code/", sign_in.SecondStep.as_view(), name="sign_in_code"),
    path("sign-in/forgotten/", link_pages.forgotten, name="forgotten"),
    path("sign-in/link/<slug:secret>/", link_pages.choose, name="password_link"),
    path("second-factor/", factor_page.second_factor, name="second_factor"),
    path("sign-out/", LogoutView.as_view(), name="sign_out"),
    path("password/", views.ChangePassword.as_view(), name="password"),
    path("inbox/", views.inbox, name="inbox"),
    path("inbox/clean/", bulk_page.clean_requests, name="inbox_clean"),
    path("inbox/<int:pk>/", views.approval, name="approval"),
    path("token/", views.token, name="token"),
    path("api/v1/me/", api.me, name="api_me"),
    path("api/v1/approvals/", api.inbox, name="api_approvals"),
    path("api/v1/approvals/<int:pk>/", api.approval, name="api_approval"),
]
