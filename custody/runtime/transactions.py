"""Doing something once in a transaction."""

from collections.abc import Callable, Hashable
from typing import Any

from django.db import transaction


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
