"""Model fields that several apps use."""

from collections.abc import Iterable
from contextlib import suppress
from decimal import MAX_PREC, Context, Decimal, DecimalException, Rounded, localcontext
from typing import Any

from django.db import models

_ANY_SIZE = Context(prec=MAX_PREC)
_UNROUNDED = Context(prec=60, traps=[Rounded])


class ExactField(models.DecimalField):
    """Refuses what `numeric` would round in silence, and NaN. By default an amount, to the fen."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        kwargs = {"max_digits": 20, "decimal_places": 2} | kwargs
        super().__init__(*args, **kwargs)

    def get_db_prep_save(self, value: Any, connection: Any) -> Any:
        self._require_each([value])
        return super().get_db_prep_save(value, connection)

    def require_exact(self, values: Iterable[Any]) -> None:
        """A sum has as many decimals as the finest of its terms, so one look at it clears a whole column."""
        values = list(values)
        with suppress(TypeError, DecimalException), localcontext(_UNROUNDED):
            exponent = sum(values, Decimal(0)).as_tuple().exponent
            if isinstance(exponent, int) and exponent >= -self.decimal_places:
                return
        self._require_each(values)

    def _require_each(self, values: Iterable[object]) -> None:
        step = Decimal(1).scaleb(-self.decimal_places)
        for value in values:
            inexact = isinstance(value, Decimal) and not (
                value.is_finite() and value == _ANY_SIZE.quantize(value, step)
            )
            if inexact or isinstance(value, float):
                raise ValueError(f"{self} cannot hold {value} exactly.")
