"""What the REST API's views share."""

from collections.abc import Callable, Collection, Mapping
from datetime import UTC
from typing import IO, Any, TypeVar

from django import forms
from django.conf import settings
from django.core.exceptions import SuspiciousOperation, ValidationError
from django.db.models import DateTimeField, Q, QuerySet
from django.http import Http404, HttpResponse
from rest_framework.exceptions import NotFound, ParseError, PermissionDenied
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.pagination import PageNumberPagination
from rest_framework.parsers import JSONParser
from rest_framework.request import Request
from rest_framework.response import Response

from custody.access.models import User
from custody.access.roles import ABILITIES, ROLE_NAMES, Ability
from custody.core.digests import jsonable
from custody.core.messages import Problem, Refusal, msg, refuse_any
from custody.formats.json_text import read_json
from custody.portal import intake

Rows = TypeVar("Rows", bound=QuerySet[Any, Any])
PAGE, LARGEST_PAGE = 100, 500
_WRONG_KIND = msg("A filter has a value of the wrong kind.")


class Answered(Exception):
    """Raised before a view runs, with what to answer in its place."""

    def __init__(self, response: HttpResponse) -> None:
        self.response = response


def _forbidden(user: User, ability: Ability) -> PermissionDenied:
    by_role = ABILITIES[user.organisation.side] if user.organisation else {}
    if roles := ", ".join(str(ROLE_NAMES[role]) for role, abilities in by_role.items() if ability in abilities):
        return PermissionDenied(str(msg("This needs one of these roles: {roles}.", roles=roles)))
    return PermissionDenied(str(msg("No role of your organisation may do this.")))


def staff(request: Request, ability: Ability) -> User:
    assert isinstance(request.user, User), "the default permission class admits only those signed in"
    if not request.user.can(ability):
        raise _forbidden(request.user, ability)
    if any("\0" in text for text in request.query_params.dict().values()):
        raise Refusal(_WRONG_KIND)
    return request.user


def handle_exception(error: Exception, context: dict[str, Any]) -> HttpResponse | None:
    """Every error has one shape: `problems`, each with `row`, `column` and `message`."""
    from rest_framework import views  # it reads the settings that name this module

    if isinstance(error, Answered):
        return error.response
    if isinstance(error, Http404) and str(error).endswith("matches the given query."):  # Django's, naming a model
        error = NotFound()
    error = intake.in_words(error) or error
    if isinstance(error, Refusal):
        return Response({"problems": [problem.rendered() for problem in error.problems]}, status=400)
    if isinstance(error, SuspiciousOperation):
        error = ParseError()
    if response := views.exception_handler(error, context):
        response.data = {"problems": [{"row": None, "column": None, "message": str(response.data["detail"])}]}
    return response


def refuse_unknown(given: Collection[str], known: Collection[str]) -> None:
    refuse_any(Problem(msg("There is no such field."), column=name) for name in sorted(set(given) - set(known)))


def field_of(model: Any, lookup: str) -> Any:
    """The field that a filter compares."""
    for name in lookup.removesuffix("__gte").removesuffix("__lte").split("__"):
        found = model._meta.get_field(name)
        model = found.related_model
    return found


def _typed(field: Any, text: str) -> object:
    """A time with no offset is Beijing's. PostgreSQL refuses some offsets that ISO 8601 allows."""
    if isinstance(field, DateTimeField) and (moment := forms.DateTimeField().clean(text)):
        return moment.astimezone(UTC)
    return text


def filtered(request: Request, rows: Rows, filters: Mapping[str, str | Mapping[str, Q]]) -> Rows:
    """A filter is a lookup that takes its parameter's value, or else the condition for each value that it may have."""
    wanted = Q()
    for name, how in filters.items():
        if (value := request.query_params.get(name)) is None:
            continue
        if not isinstance(how, str) and value not in how:
            raise Refusal(Problem(msg("Give one of: {values}.", values=", ".join(how)), column=name))
        try:
            condition = Q(**{how: _typed(field_of(rows.model, how), value)}) if isinstance(how, str) else how[value]
            rows.filter(condition)
        except (ValidationError, ValueError, OverflowError):
            raise Refusal(Problem(_WRONG_KIND, column=name)) from None
        wanted &= condition
    return rows.filter(wanted)


def refuse_other_filters(request: Request, *known: str) -> None:
    """A mistyped filter would otherwise give the whole list, as if every row had matched."""
    refuse_unknown(request.query_params, {*known, "page", "page_size"})


def page_size(request: Request) -> int:
    text = request.query_params.get("page_size", str(PAGE))
    if not (text.isascii() and text.isdecimal() and text.strip("0")):
        raise Refusal(Problem(_WRONG_KIND, column="page_size"))
    return min(int(text.lstrip("0")[:9]), LARGEST_PAGE)


def paged(request: Request, rows: QuerySet[Any] | list[Any], data: Callable[[Any], object]) -> Response:
    """`count`, `next`, `previous` and `results`."""
    pages = PageNumberPagination()
    pages.page_size = page_size(request)
    return pages.get_paginated_response(jsonable([data(row) for row in pages.paginate_queryset(rows, request) or ()]))


def paged_together(request: Request, rows: QuerySet[Any], data: Callable[[list[Any]], object]) -> Response:
    """As `paged`, for `data` that takes the page's rows all at once."""
    page: list[Any] = []
    response = paged(request, rows, page.append)
    response.data["results"] = jsonable(data(page))
    return response


class OneForm(DefaultContentNegotiation):
    """A route answers in one form, so `Accept` chooses nothing. A client may name a file's type in it."""

    def select_renderer(self, request: Request, renderers: Any, format_suffix: str | None = None) -> Any:
        return renderers[0], renderers[0].media_type


class ExactJSONParser(JSONParser):
    """Keeps a number with decimals as its text, so that no amount passes through a float."""

    def parse(self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None) -> Any:
        content = stream.read(settings.DATA_UPLOAD_MAX_MEMORY_SIZE + 1)
        if len(content) > settings.DATA_UPLOAD_MAX_MEMORY_SIZE:
            raise intake.form_too_large()
        return read_json(content)
