"""The words that several pages use."""

from collections.abc import Callable

from custody.core.messages import msg
from custody.formats.registers import INDIVIDUAL, INSTITUTION
from custody.portal.values import Badge
from funds.holders import checks
from funds.holders.models import Snapshot

HOLDER_TYPES = {INSTITUTION: msg("Institutional"), INDIVIDUAL: msg("Individual"), "": msg("Type not given")}
_VERDICTS = {
    True: Badge(msg("Matches the books"), "success"),
    False: Badge(msg("Differs from the books"), "danger"),
    None: Badge(msg("No closed day to check against"), "secondary"),
}


def status(snapshot: Snapshot, matches: Callable[[Snapshot], bool | None] = checks.matches_books) -> Badge:
    if snapshot.is_disposed:
        return Badge(msg("Disposed of"), "secondary")
    if snapshot.is_superseded:
        return Badge(msg("Superseded"), "secondary")
    return _VERDICTS[matches(snapshot)]
