from django.urls import path

from funds.holders import api
from funds.holders.views import fund, holders, register

urlpatterns = [
    path("funds/<slug:code>/registers/", fund.registers, name="registers"),
    path("funds/<slug:code>/registers/loading/", fund.deliveries, name="register_deliveries"),
    path("registers/template/", fund.template, name="register_template"),
    path("registers/<int:pk>/", register.register, name="register"),
    path("registers/<int:pk>/since/<int:other>/", register.changes, name="register_changes"),
    path("registers/<int:pk>/holders/", holders.holders, name="register_holders"),
    path("registers/<int:pk>/file/", holders.file, name="register_file"),
    path("api/v1/funds/<slug:code>/registers/", api.arrangements, name="api_register_arrangements"),
    path("api/v1/registers/<int:pk>/since/<int:other>/", api.changes, name="api_register_changes"),
    path("api/v1/registers/<int:pk>/holders/", api.holders, name="api_register_holders"),
    path("api/v1/registers/<int:pk>/file/", api.file, name="api_register_file"),
]
