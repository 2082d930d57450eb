"""The OpenAPI schema. drf-spectacular finds the routes, and warns of any that the catalogue does not describe."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

from django.conf import settings
from django.urls import get_resolver
from django.utils import translation
from drf_spectacular.drainage import warn
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiParameter

from custody.api import catalogue, fields, idempotency, shapes
from custody.api.shapes import Get, Post, Schema
from custody.portal.api import LARGEST_PAGE, PAGE
from custody.workflows.forms import StepForm

_JSON = "application/json"
_ANSWERS = {
    200: "Done",
    201: "Created",
    202: "Nothing has changed yet: a second person must approve",
    400: "Refused: a wrong body, field or filter, or a record that is not in a state for it",
    401: "No valid token or session",
    403: "No role for it, or the token lacks the scope",
    404: "No such record or page, or one that the caller may not see",
    409: "The request with this idempotency key is still running, or its answer was lost",
    413: "Too large",
    415: "Neither JSON nor a form",
    422: "This idempotency key was used for another request",
    429: "Too many requests: wait for Retry-After seconds",
}
_ERRORS = {"GET": (400, 401, 403, 404, 429), "POST": tuple(status for status in _ANSWERS if status >= 400)}
_PROBLEMS = shapes.named(
    "Problems",
    shapes.shape(
        problems=shapes.many(shapes.PROBLEM),
        id=shapes.INTEGER | {"description": "The file, where one was archived but not loaded"},
        sometimes="id",
    ),
)
_CONVERTERS = {
    "int": shapes.INTEGER | {"minimum": 0},
    "slug": shapes.TEXT | {"pattern": "^[-a-zA-Z0-9_]+$"},
    "day": shapes.DATE,
}
_PAGING = {
    "page": shapes.INTEGER | {"minimum": 1},
    "page_size": shapes.INTEGER
    | {"minimum": 1, "description": f"{PAGE} unless given. A page has at most {LARGEST_PAGE}."},
}
_KEY = OpenApiParameter(
    idempotency.HEADER,
    shapes.TEXT | {"pattern": f"^{idempotency.KEY}$"},
    OpenApiParameter.HEADER,
    description="Sent again with the same key, the request gets its first answer and does nothing.",
)
_VARIES = "Its fields and their choices can depend on the record. OPTIONS on this address gives them as `fields`."


def operation_id(method: str, name: str) -> str:
    """From a URL's name. The viewer cannot link to one with an underscore."""
    return method.lower() + "".join(word.title() for word in re.split(r"[\W_]", name) if word != "api")


class _Inspector(AutoSchema):
    def __init__(self, names: dict[str, str], routes: Mapping[str, Sequence[Get | Post]]) -> None:
        super().__init__()
        self.names, self.routes = names, routes

    @cached_property
    def name(self) -> str:
        return self.names[self.path_regex]

    @cached_property
    def described(self) -> Get | Post:
        for each in self.routes.get(self.name, ()):
            if isinstance(each, Post) == (self.method == "POST"):
                return each
        warn(f"{self.method} {self.name} is described in no app's api_schema.py")
        return Post("", shapes.shape(), {200: {}}) if self.method == "POST" else Get("", {})

    def get_operation_id(self) -> str:
        return operation_id(self.method, self.name)

    def get_summary(self) -> str:
        return self.described.summary

    def get_description(self) -> str:  # type: ignore[override]
        if isinstance(self.described, Get):
            return ""
        return f"{self.described.description} {_VARIES if _is_fitted(self.described.takes) else ''}".strip()

    def get_tags(self) -> list[str]:
        first = re.split("[/.]", self.path.removeprefix("/api/v1/"))[0]
        return ["funds: actions" if first == "funds" and "/actions/" in self.path else first]

    def get_auth(self) -> list[Any]:
        return [{"token": []}, {"session": []}]

    def get_override_parameters(self) -> list[Any]:
        described, found = self.described, []
        for converter, name in re.findall(r"<(\w+):(\w+)>", self.path_regex):
            schema = getattr(described, "path", {}).get(name, _CONVERTERS[converter])
            found.append(OpenApiParameter("id" if name == "pk" else name, schema, OpenApiParameter.PATH))
        if isinstance(described, Post):
            return [*found, _KEY]
        for name, schema in {**described.query, **(_PAGING if described.is_paged else {})}.items():
            found.append(OpenApiParameter(name, schema, description=schema.get("description", "")))
        return found

    def get_request_serializer(self) -> None:
        """The views have none: `get_operation` writes the bodies."""

    def get_response_serializers(self) -> Any:
        return {}

    def get_operation(self, *args: Any, **kwargs: Any) -> Any:
        operation, described = super().get_operation(*args, **kwargs) or {}, self.described
        errors = {str(status): {"$ref": f"#/components/responses/{status}"} for status in _ERRORS[self.method]}
        if isinstance(described, Post):
            answers = {status: {_JSON: schema} for status, schema in described.gives.items()}
            operation["requestBody"] = _request_body(described)
        elif isinstance(described.gives, tuple):
            answers = {200: dict.fromkeys(described.gives, shapes.BYTES)}
        else:
            answers = {200: {_JSON: _page(described.gives) if described.is_paged else described.gives}}
        return operation | {"responses": {str(s): _response(s, content) for s, content in answers.items()} | errors}


def _page(row: Schema) -> Schema:
    page = shapes.shape("count:int next? previous?", results=shapes.many(row))
    return shapes.named(row["$ref"].rpartition("/")[2] + "Page", page) if "$ref" in row else page


def _content(by_type: dict[str, Schema]) -> dict[str, Any]:
    return {media_type: {"schema": schema} for media_type, schema in by_type.items()}


def _response(status: int, by_type: dict[str, Schema]) -> dict[str, Any]:
    return {"description": _ANSWERS[status], "content": _content(by_type)}


def _is_fitted(form: Any) -> bool:
    return getattr(form, "fit", StepForm.fit) is not StepForm.fit


def _request_body(described: Post) -> dict[str, Any]:
    form: Any = described.takes
    whole = form
    if not isinstance(form, dict):
        whole = fields.body(form.base_fields, described.varying.split(), is_whole=not _is_fitted(form))
    files = {name for name, member in whole["properties"].items() if member.get("format") == "binary"}
    by_type = {}
    if files.isdisjoint(whole["required"]):
        by_type[_JSON] = whole | {"properties": {n: m for n, m in whole["properties"].items() if n not in files}}
    if files or _is_fitted(form):
        by_type["multipart/form-data"] = whole
    return {"required": bool(whole["required"]), "content": _content(by_type)}


class Generator(SchemaGenerator):
    def create_view(self, callback: Any, method: str, request: Any = None) -> Any:
        view = super().create_view(callback, method, request)
        view.schema = _Inspector(self._names, self._routes)
        return view

    def get_schema(self, request: Any = None, public: bool = False) -> Any:
        """In English, like the rest of the documentation."""
        with translation.override("en"):
            self._routes, self._names = catalogue.routes(), dict(_named(get_resolver().url_patterns))
            schema = super().get_schema(request, public)
            schema["webhooks"] = {
                name: {"post": _webhook(name, each)} for name, each in catalogue.declared("WEBHOOKS").items()
            }
        schema["components"] = {
            "schemas": dict(sorted(shapes.components.items())),
            "responses": {str(status): _response(status, {_JSON: _PROBLEMS}) for status in _ERRORS["POST"]},
            "securitySchemes": {
                "token": {"type": "http", "scheme": "bearer", "description": "Issued at /token/"},
                "session": {"type": "apiKey", "in": "cookie", "name": settings.SESSION_COOKIE_NAME},
            },
        }
        return schema


def _webhook(name: str, described: Post) -> dict[str, Any]:
    return {
        "operationId": operation_id("on", name),
        "summary": described.summary,
        "description": described.description,
        "requestBody": _request_body(described),
        "responses": {"2XX": {"description": "Received. After any other answer it is sent again."}},
    }


def _named(patterns: Any, prefix: str = "") -> Iterator[tuple[str, str]]:
    for each in patterns:
        route = f"{prefix}{each.pattern}"
        yield from _named(each.url_patterns, route) if hasattr(each, "url_patterns") else [(route, each.name)]
