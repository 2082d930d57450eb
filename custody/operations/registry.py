"""What each app tells of itself in its `monitoring.py`: `KINDS` of job, `CHECKS`, `GAUGES` and `CHORES`."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module
from typing import Any

from django.apps import apps
from django.db.models import CharField, Expression, F, Model, OuterRef, Subquery, Value
from django.db.models.functions import Cast, Concat
from django.utils.module_loading import module_has_submodule

from custody.access.roles import Ability
from custody.core.messages import Message


@dataclass(frozen=True)
class Kind:
    """A kind of job. With no owner it is the platform's, and no tenant sees it."""

    name: Message
    #: The scope of the job's subject, from `mandate` or `organisation`.
    owner: Expression | None = None
    #: What staff need to retry it.
    ability: Ability | None = None


def mandate(model: type[Model] | None = None, path: str = "") -> Expression:
    """The subject is a custodian's mandate, or a row of the model with that path to one."""
    return _scope("mandate:", model, path)


def organisation(model: type[Model] | None = None, path: str = "") -> Expression:
    return _scope("organisation:", model, path)


def part_of_organisation(parts: int) -> Expression:
    """The subject is the organisation's id times `parts`, plus the part's number."""
    return Concat(Value("organisation:"), Cast(F("subject") / parts, CharField()), output_field=CharField())


def _scope(prefix: str, model: type[Model] | None, path: str) -> Expression:
    number = Subquery(model._default_manager.filter(pk=OuterRef("subject")).values(path)) if model else "subject"
    return Concat(Value(prefix), Cast(number, CharField()), output_field=CharField())


@dataclass(frozen=True)
class Reading:
    """One value of a gauge. Its labels name no tenant, fund or person."""

    name: str
    meaning: str
    value: float
    labels: Mapping[str, str] = field(default_factory=dict)


class Unready(Exception):
    """Raised by a check, with one word for what is wrong. Anyone may read that word."""


@cache
def _declared(name: str) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for app in apps.get_app_configs():
        if module_has_submodule(app.module, "monitoring"):
            found |= getattr(import_module(f"{app.name}.monitoring"), name, {})
    return found


def kinds() -> Mapping[str, Kind]:
    return _declared("KINDS")


def checks() -> Mapping[str, Callable[[], object]]:
    """What the portal cannot work without. Each raises if it is not so."""
    return _declared("CHECKS")


def chores() -> Mapping[str, Callable[[], Iterable[Any]]]:
    """Each gives what the platform administrator has to do now, as `Chore`s."""
    return _declared("CHORES")


def gauges() -> Mapping[str, Callable[[], Iterable[Reading]]]:
    return _declared("GAUGES")
