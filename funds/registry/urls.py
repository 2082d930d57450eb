from django.urls import path

from funds.registry import terms_page, views

urlpatterns = [
    path("funds/<slug:code>/terms/", terms_page.terms, name="terms"),
    path("api/v1/funds/<slug:code>/terms/", terms_page.api_terms, name="api_terms"),
    path("funds/<slug:code>/terms/<int:number>.yaml", terms_page.terms_file, name="terms_file"),
    path("api/v1/funds/<slug:code>/terms/<int:number>.yaml", terms_page.api_terms_file, name="api_terms_file"),
    path("staff/", views.staff_list, name="staff"),
    path("staff/new/", views.staff_member, name="staff_new"),
    path("staff/<int:pk>/", views.staff_member, name="staff_member"),
    path("staff/<int:pk>/unlock/", views.remedy, {"name": "unlock"}, name="staff_unlock"),
    path("staff/<int:pk>/reset-factor/", views.remedy, {"name": "reset_factor"}, name="staff_reset_factor"),
    path("staff/<int:pk>/leave/", views.remedy, {"name": "leave"}, name="staff_leave"),
]
