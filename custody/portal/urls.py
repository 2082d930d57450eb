from django.urls import path
from django.views.i18n import set_language

from custody.portal import search

urlpatterns = [path("language/", set_language, name="set_language"), path("search/", search.results, name="search")]
