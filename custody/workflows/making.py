"""Telling a record that a step has made from one that it only leads to."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from django.db.models import Model
from django.db.models.signals import post_save
from django.dispatch import receiver

_watching: ContextVar[tuple[set[tuple[str, Any]], ...]] = ContextVar("watching", default=())


def _name(record: Model) -> tuple[str, Any]:
    return record._meta.db_table, record.pk


@receiver(post_save)
def _note(instance: Model, created: bool, **_: object) -> None:
    for made in _watching.get() if created else ():
        made.add(_name(instance))


@contextmanager
def watch() -> Iterator[Callable[[Model], bool]]:
    """Gives the test of whether a record was first saved within the block."""
    made: set[tuple[str, Any]] = set()
    token = _watching.set((*_watching.get(), made))
    try:
        yield lambda record: _name(record) in made
    finally:
        _watching.reset(token)
