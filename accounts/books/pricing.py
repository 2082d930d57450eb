"""Which holdings of a closed day are not valued at that day's market price, and why."""

from accounts.books.engine.state import AGREED, AT_ISSUE, LOCKED, State
from custody.core.dates import DAY
from custody.core.deadlines import last_working_day
from custody.core.messages import Message, msg
from funds.registry import selectors as funds

_BASES = {AGREED: msg("Agreed price"), LOCKED: msg("Lock-up discount"), AT_ISSUE: msg("At its issue price")}


def flags(state: State) -> dict[str, Message]:
    """A price is stale if a trading day has passed since its date."""
    latest, found = last_working_day(funds.calendar(), state.date), {}
    for code, mark in sorted(state.marks.items()):
        if mark.date < latest and mark.basis not in (AGREED, AT_ISSUE):
            found[code] = msg("Stale price: {count} days old", count=(state.date - mark.date) // DAY)
        elif mark.basis:
            found[code] = _BASES[mark.basis]
    return found
