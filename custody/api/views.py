"""The schema and its viewer. They show nothing of any tenant, so a client generator needs no token."""

import json
from functools import cache

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import require_safe


@cache
def _written() -> bytes:
    from custody.api.openapi import Generator  # slow to import, and few processes need it

    return json.dumps(Generator().get_schema(public=True), ensure_ascii=False).encode()


@require_safe
@gzip_page
def schema(request: HttpRequest) -> HttpResponse:
    return HttpResponse(_written(), "application/json")


@require_safe
def viewer(request: HttpRequest) -> HttpResponse:
    return render(request, "api/viewer.html", {"title": _("API reference")})
