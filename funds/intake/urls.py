from django.urls import path

from funds.intake import api, views

urlpatterns = [
    path("files/", views.files, name="files"),
    path("files/upload/", views.upload, name="upload"),
    path("files/templates/<kind>/", views.template, name="file_template"),
    path("files/<int:pk>/", views.file, name="file"),
    path("files/<int:pk>/original/", views.original, name="file_original"),
    path("files/<int:pk>/hand-on/", views.hand_on, name="file_hand_on"),
    path("api/v1/files/", api.files, name="api_files"),
    path("api/v1/files/<int:pk>/", api.file, name="api_file"),
    path("api/v1/files/<int:pk>/original/", api.original, name="api_file_original"),
]
