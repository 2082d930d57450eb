"""What the REST API's views share."""

from collections.abc import Callable
from typing import IO, Any

from django.conf import settings
from django.core.exceptions import SuspiciousOperation
from django.db.models import QuerySet
from rest_framework.exceptions import ParseError
from rest_framework.pagination import PageNumberPagination
from rest_framework.parsers import JSONParser
from rest_framework.request import Request
from rest_framework.response import Response

from custody.access.actors import require
from custody.access.models import User
from custody.access.roles import Ability
from custody.core.digests import jsonable
from custody.core.messages import Refusal, msg
from custody.formats.json_text import read_json
from custody.portal import intake


def staff(request: Request, ability: Ability) -> User:
    assert isinstance(request.user, User), "the default permission class admits only those signed in"
    require(request.user, ability)
    if any("\0" in text for text in request.query_params.dict().values()):
        raise Refusal(msg("A filter has a value of the wrong kind."))
    return request.user


def handle_exception(error: Exception, context: dict[str, Any]) -> Response | None:
    """Every error has one shape: `problems`, each with `row`, `column` and `message`."""
    from rest_framework import views  # it reads the settings that name this module

    error = intake.in_words(error) or error
    if isinstance(error, Refusal):
        return Response({"problems": [problem.rendered() for problem in error.problems]}, status=400)
    if isinstance(error, SuspiciousOperation):
        error = ParseError()
    if response := views.exception_handler(error, context):
        response.data = {"problems": [{"row": None, "column": None, "message": str(response.data["detail"])}]}
    return response


class _Pages(PageNumberPagination):
    page_size = 100


def paged(request: Request, rows: QuerySet[Any] | list[Any], data: Callable[[Any], object]) -> Response:
    """`count`, `next`, `previous` and `results`."""
    pages = _Pages()
    return pages.get_paginated_response(jsonable([data(row) for row in pages.paginate_queryset(rows, request) or ()]))


def paged_together(request: Request, rows: QuerySet[Any], data: Callable[[list[Any]], object]) -> Response:
    """As `paged`, for `data` that takes the page's rows all at once."""
    page: list[Any] = []
    response = paged(request, rows, page.append)
    response.data["results"] = jsonable(data(page))
    return response


class ExactJSONParser(JSONParser):
    """Keeps a number with decimals as its text, so that no amount passes through a float."""

    def parse(self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None) -> Any:
        content = stream.read(settings.DATA_UPLOAD_MAX_MEMORY_SIZE + 1)
        if len(content) > settings.DATA_UPLOAD_MAX_MEMORY_SIZE:
            raise intake.form_too_large()
        return read_json(content)
