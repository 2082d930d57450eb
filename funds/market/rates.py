"""The Hong Kong dollar: each day's rate, and figures that a file gives in it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from custody.access.models import Organisation
from custody.core.messages import msg
from custody.core.money import round_to
from custody.core.securities import market_of
from custody.formats import layouts
from funds.intake import plans
from funds.intake.plans import Context
from funds.intake.rows import Change, Fields, RowLoader, fault
from funds.market.models import ExchangeRate, Security
from funds.registry.models import Mandate


class ExchangeRates(RowLoader[ExchangeRate]):
    layout, model, identity = layouts.EXCHANGE_RATES, ExchangeRate, ("custodian_id", "date")
    dated_by, is_market = "date", True

    def reader(self, context: Context) -> Callable[[Mapping[str, Any]], Fields]:
        def read(values: Mapping[str, Any]) -> Fields:
            if values["hkd"] >= 10:
                raise fault("hkd", msg("Give the yuan for one Hong Kong dollar, not for a hundred."))
            return {**values, "custodian": context.custodian}

        return read

    def label(self, row: ExchangeRate) -> str:
        return f"HKD {row.date}"

    def closed_days(self, changes: Sequence[Change[ExchangeRate]]) -> Iterator[tuple[int, Mandate, date]]:
        """A rate bears on the days from its own that were valued at a price no newer than it."""
        rows = [change.sides[0] for change in changes]
        listed = Security.objects.current().filter(custodian=rows[0].custodian, security__endswith=".HK")
        codes = set(listed.values_list("security", flat=True))
        for use in plans.books().uses(rows[0].custodian, codes, min(row.date for row in rows)):
            for change, row in zip(changes, rows, strict=True):
                if use.priced_on and use.priced_on <= row.date <= use.day:
                    yield change.row, use.mandate, use.day


def hkd_rates(custodian: Organisation, first: date, last: date) -> list[tuple[date, Decimal]]:
    """In date order: those from first to last, and the latest before them."""
    rows = ExchangeRate.objects.current().filter(custodian=custodian).order_by("date").values_list("date", "hkd")
    return [*filter(None, [rows.filter(date__lt=first).last()]), *rows.filter(date__range=(first, last))]


def rate_of(code: str, values: Mapping[str, Any]) -> Decimal | None:
    """What turns a row's figures into yuan. None where they are in yuan."""
    rate = values.get("exchange_rate") or 1
    if rate == 1 or values.get("currency") == "CNY":
        return None
    if market_of(code) != "HK" and not values.get("currency"):
        raise fault("exchange_rate", msg("{code} is quoted in yuan, and takes no exchange rate.", code=code))
    return Decimal(rate)


def in_yuan(code: str, values: Mapping[str, Any], places: Mapping[str, int]) -> Fields:
    """The row without its currency and rate, and with the named figures converted, half up to so many decimals."""
    rate = rate_of(code, values)
    row = {name: value for name, value in values.items() if name not in ("currency", "exchange_rate")}
    return row | {name: round_to(row[name] * rate, n) for name, n in places.items() if rate and row.get(name)}
