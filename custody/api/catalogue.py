"""Every route's description: what the apps declare in `api_schema.py`, and what follows from their workflows."""

from collections.abc import Iterator, Sequence
from importlib import import_module
from typing import Any

from django.apps import apps
from django.utils.module_loading import module_has_submodule

from custody.access.api_schema import ASKED
from custody.api.shapes import TEXT, Get, Post, Record, Schema, filters, paged, shape
from custody.workflows.steps import Step, Workflow, workflows

_CREATED = shape("id:int actions[]", sometimes="id") | {"additionalProperties": True}


def declared(name: str) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for app in apps.get_app_configs():
        if module_has_submodule(app.module, "api_schema"):
            found |= getattr(import_module(f"{app.name}.api_schema"), name, {})
    return found


def routes() -> dict[str, Sequence[Get | Post]]:
    """By the name of the URL."""
    found, varying = declared("ROUTES"), declared("VARYING")
    for name, record in declared("RECORDS").items():
        found |= _of_workflow(workflows[name], record, varying)
    return found


def _of_workflow(workflow: Workflow[Any], record: Record, varying: dict[str, str]) -> Iterator[tuple[str, list[Any]]]:
    query = filters(record.model, workflow.filters)
    if type(workflow).search is not Workflow.search:
        query["q"] = TEXT | {"description": "Text to search for"}
    yield f"api.{workflow.name}", [paged(record.summary, record.listed, **query)]
    yield f"api.{workflow.name}.record", [Get("One of them, and the caller's actions on it", record.whole)]
    for step in workflow.steps.values():
        name, intro = f"{workflow.name}.{step.name}", str(step.intro or "")
        answers = _answers(step, record)
        yield (
            f"api.{name}",
            [Post(str(step.title), step.form, answers, varying=varying.get(name, ""), description=intro)],
        )


def _answers(step: Step[Any], record: Record) -> dict[int, Schema]:
    """A step that takes effect at once may itself ask for another's approval."""
    return {202: ASKED} if step.four_eyes is True else {200: record.whole, 201: _CREATED, 202: ASKED}
