from collections.abc import Iterable
from typing import Any

from django.db.models import F, Lookup


class Among(Lookup):
    """As `__in`, for a long list of texts such as a user's scopes. It sends one array, not a parameter for each."""

    prepare_rhs = False
    template = "{} = ANY(%s::varchar[])"

    def __init__(self, field: str, texts: Iterable[str]) -> None:
        super().__init__(F(field), list(texts))

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        column, parameters = self.process_lhs(compiler, connection)
        return self.template.format(column), [*parameters, self.rhs]


class AllAmong(Among):
    """As an array's `__contained_by`."""

    template = "{} <@ %s::varchar[]"
