"""The looks that pages and the API share. Each finds the register for the user, and records that it was seen."""

from tempfile import TemporaryFile
from typing import Any

from django.http import FileResponse
from django.shortcuts import get_object_or_404

from custody.access.models import User
from custody.core.messages import Refusal, msg
from custody.portal.pages import download_file
from funds.holders import holdings, selectors, services
from funds.holders.models import Snapshot, Unmasking


def find(user: User, pk: int) -> Snapshot:
    return get_object_or_404(selectors.visible_snapshots(user), pk=pk)


def at_holders(user: User, snapshot: Snapshot, page: str, **size: Any) -> Unmasking | None:
    """The text searched for is not recorded: it may be an ID number."""
    unmasking = selectors.open_unmasking(user, snapshot)
    number = int(page[:9]) if page.isascii() and page.isdecimal() else 1
    purpose = unmasking.purpose if unmasking else None
    services.record_look(user, snapshot, part="holders", page=number, unmasked=bool(unmasking), purpose=purpose, **size)
    return unmasking


def at_changes(user: User, earlier: Snapshot, later: Snapshot) -> holdings.Changes:
    if earlier.mandate_id != later.mandate_id or not selectors.are_comparable(earlier, later):
        raise Refusal(msg("Only registers of one fund that identify their holders in the same way can be compared."))
    for snapshot in (earlier, later):
        services.record_look(user, snapshot, part="changes")
    return holdings.compare(earlier.pk, later.pk)


def download(user: User, snapshot: Snapshot) -> FileResponse:
    """Spooled first, so that a damaged file is refused rather than sent in part."""
    pieces = services.export(user, snapshot)
    spool = TemporaryFile()  # noqa: SIM115 - the response closes it
    spool.writelines(pieces)
    spool.seek(0)
    return download_file(spool, snapshot.document.latest.name)
