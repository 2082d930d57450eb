"""Sparing the database a round trip within a transaction."""

from collections.abc import Callable, Hashable
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from django.db import transaction

P = ParamSpec("P")
R = TypeVar("R")


class _Notes(set[Hashable]):
    """Kept among the callbacks for the commit, which Django drops with the savepoint that they were added under."""

    def __call__(self) -> None:
        pass


def once(key: Hashable, act: Callable[[], object]) -> None:
    """Unless this transaction has done it, and no rollback has undone it."""
    database: Any = transaction.get_connection()
    notes = [(savepoints, each) for savepoints, each, _ in database.run_on_commit if isinstance(each, _Notes)]
    if any(key in each for _, each in notes):
        return
    act()
    if notes and notes[-1][0] == set(database.savepoint_ids):
        notes[-1][1].add(key)
    else:
        database.on_commit(_Notes([key]))


def joining(service: Callable[P, R]) -> Callable[P, R]:
    """As `atomic` with no savepoint in the caller's transaction: for a service that never refuses after a write."""

    @wraps(service)
    def run(*arguments: P.args, **named: P.kwargs) -> R:
        if transaction.get_connection().in_atomic_block:
            return service(*arguments, **named)
        with transaction.atomic():
            return service(*arguments, **named)

    return run
