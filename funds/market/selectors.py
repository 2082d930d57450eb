from collections import defaultdict
from collections.abc import Collection
from datetime import date

from django.db.models import OuterRef, QuerySet, Subquery

from custody.access.models import Organisation
from custody.core.messages import Refusal, msg
from custody.core.securities import market_of, symbol_of
from custody.runtime.compiled import compiled
from funds.market.editions import remembered
from funds.market.models import Price, Security


def securities(custodian: Organisation, codes: Collection[str]) -> dict[str, Security]:
    """The rows are shared with other callers, and must not be changed."""
    return remembered(custodian, "securities", codes, lambda new: {r.security: r for r in _securities(custodian, new)})


@compiled
def _securities(custodian: Organisation, codes: Collection[str]) -> QuerySet[Security]:
    return Security.objects.current().filter(custodian=custodian, security__among=codes)


def prices(custodian: Organisation, codes: Collection[str], first: date, last: date) -> list[Price]:
    """In date order: those from first to last, and each security's latest before them."""
    return _prices(custodian, codes, first, last)


@compiled
def _prices(custodian: Organisation, codes: Collection[str], first: date, last: date) -> QuerySet[Price]:
    current = Price.objects.current().filter(custodian=custodian)
    latest = current.filter(security=OuterRef("security"), date__lt=first).order_by("-date").values("pk")[:1]
    known = Security.objects.current().filter(custodian=custodian, security__among=codes)
    earlier = current.filter(pk__in=known.values(price=Subquery(latest)))
    return earlier.union(current.filter(security__among=codes, date__range=(first, last)), all=True).order_by("date")


def _listed(custodian: Organisation) -> tuple[dict[str, Security], dict[str, list[str]]]:
    by_code = {row.security: row for row in Security.objects.current().filter(custodian=custodian)}
    by_symbol = defaultdict(list)
    for code in by_code:
        by_symbol[symbol_of(code).lstrip("0")].append(code)
    return by_code, dict(by_symbol)


class Directory:
    """Finds a security by its code. One with no market is found only where that leaves no doubt."""

    def __init__(self, custodian: Organisation) -> None:
        self.by_code, self.by_symbol = remembered(custodian, "directory", [""], lambda _: {"": _listed(custodian)})[""]

    def find(self, code: str) -> Security:
        if code in self.by_code:
            return self.by_code[code]
        alike = [] if market_of(code) else self.by_symbol.get(code.lstrip("0"), [])
        if len(alike) > 1:
            raise Refusal(
                msg("{code} could be {choices}. Add its market.", code=code, choices=" / ".join(sorted(alike)))
            )
        if not alike:
            raise Refusal(msg("The security {code} is unknown. Load it in a securities file first.", code=code))
        return self.by_code[alike[0]]
