from collections.abc import Iterator

from funds.archive.export import Part, table
from funds.registry.models import Mandate


def parts(mandate: Mandate) -> Iterator[Part]:
    if mandate.concentrations.exists() or mandate.allocations.exists():
        yield table("top_ten", mandate.concentrations.all(), "date", "percent", "sender__username", "sent_at")
        yield table(
            "allocations", mandate.allocations.all(), "day__date", "document", "checked_at", "agrees", "findings"
        )
