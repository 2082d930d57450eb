"""Queries that are built once. Building one costs the ORM several times what running it costs the database."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache, wraps
from typing import Any, ParamSpec, TypeVar

from django.db import connections
from django.db.models import Expression, Field, ForeignObject, Lookup, Model, QuerySet, TextField
from django.db.models.expressions import RawSQL

from custody.runtime import prepared

P = ParamSpec("P")
R = TypeVar("R")


class _Argument(Expression):
    def __init__(self, position: int) -> None:
        super().__init__(Field())
        self.position = position

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        return "%s", [self]


@Field.register_lookup
@ForeignObject.register_lookup
class Among(Lookup):
    """As `in`, but the list is one parameter, and so the statement is the same for any length."""

    lookup_name, prepare_rhs = "among", False

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        (left, first), (right, second) = self.process_lhs(compiler, connection), self.process_rhs(compiler, connection)
        wanted = [prepared.array(self.rhs)] if self.rhs_is_direct_value() else second
        return f"{left} = ANY({right})", [*first, *wanted]


class _Database:
    """This thread's connection, with cursors that prepare their statements."""

    cursor = staticmethod(prepared.cursor)

    def __init__(self) -> None:
        self._own = connections["default"]

    def __getattr__(self, name: str) -> Any:
        return getattr(self._own, name)


class _Bound:
    """Stands in for a query while Django turns its rows into records."""

    def __init__(self, query: Any, compiler: Any, sql: str, parameters: list[object]) -> None:
        self.query = query
        self.compiler = _copy(compiler, connection=_Database(), as_sql=lambda: (sql, parameters))

    def get_compiler(self, *arguments: object, **options: object) -> Any:
        return self.compiler

    def __getattr__(self, name: str) -> Any:
        return getattr(self.query, name)


def compiled(build: Callable[P, QuerySet[Any, R]]) -> Callable[P, list[R]]:
    """Gives the rows of the function's query set.

    The function runs once, with placeholders for its arguments: it may only hand them to filters, and must read
    nothing else that changes. Arguments are positional and never None. A record stands for its id, and a
    collection is for the `among` lookup.
    """
    built = _once(build)

    @wraps(build)
    def rows(*arguments: P.args, **named: P.kwargs) -> list[R]:
        found, compiler, sql, stated = built(len(arguments))
        bound = _Bound(found.query, compiler, sql, _filled(stated, arguments))
        return list(found._iterable_class(_copy(found, _query=bound)))

    return rows


def subquery(build: Callable[P, QuerySet[Any, Any]]) -> Callable[P, RawSQL]:
    """As `compiled`, for a query of one column that many others take in an `in` lookup."""
    built = _once(build)

    @wraps(build)
    def embedded(*arguments: P.args, **named: P.kwargs) -> RawSQL:
        *_, sql, stated = built(len(arguments))
        return RawSQL(sql, _filled(stated, arguments))

    return embedded


def _once(build: Callable[..., Any]) -> Callable[[int], tuple[Any, Any, str, Any]]:
    @cache
    def built(count: int) -> tuple[Any, Any, str, Any]:
        found = build(*map(_Argument, range(count)))
        compiler = found.query.get_compiler(found.db)
        return found, compiler, *compiler.as_sql()

    return built


def _filled(stated: Iterable[object], arguments: Sequence[object]) -> list[object]:
    return [_plain(arguments[each.position]) if isinstance(each, _Argument) else each for each in stated]


def _copy(original: Any, **changes: object) -> Any:
    made = object.__new__(type(original))
    made.__dict__ = original.__dict__ | changes
    return made


def _plain(argument: object) -> object:
    if argument is None:
        raise TypeError("A compiled query cannot compare with None.")
    if isinstance(argument, set | frozenset | list | tuple | dict):
        return prepared.array(argument)
    return argument.pk if isinstance(argument, Model) else argument


def row_version(model: type[Model]) -> Expression:
    """With a row's id, a key under which to keep what was read from it: no change, rollback or restore repeats both."""
    return RawSQL(f"{model._meta.db_table}.xmin::text", [], TextField())


def first_of(rows: list[R]) -> R | None:
    return rows[0] if rows else None
