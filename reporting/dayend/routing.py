"""Opening an operator's file, whose it is, and the order in which kinds of file need one another."""

import io
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from django.conf import settings
from django.db.models import Q

from accounts.valuation.loaders import named_funds
from custody.access.actors import System
from custody.access.models import Organisation
from custody.access.roles import Side
from custody.core.messages import Refusal, msg
from custody.formats.detect import Parsed
from custody.formats.known import TABLES
from custody.formats.registers import Register, TooLarge, open_register
from custody.formats.registers.id_numbers import without_numbers
from custody.formats.valuation import ValuationTable
from custody.runtime.commands import read_bytes
from funds import terms
from funds.holders import vetting
from funds.registry.models import Mandate
from funds.registry.selectors import visible_mandates

ORDER = [*(layout.kind for layout in TABLES), ValuationTable.kind]
#: The columns that say when a row is booked.
DATES = ("trade_date", "confirmation_date")


@contextmanager
def opened(path: Path) -> Iterator[IO[bytes]]:
    """A register is read several times and never whole. A pipe can be read only once, and so is held in memory."""
    try:
        file = path.open("rb")
    except OSError as error:
        raise Refusal(msg("The file cannot be read: {cause}", cause=error.strerror)) from None
    with file:
        yield file if file.seekable() else io.BytesIO(whole(file))


def whole(source: IO[bytes]) -> bytes:
    with suppress(io.UnsupportedOperation):
        source.seek(0)
    if len(content := source.read(settings.LARGEST_FILE + 1)) > settings.LARGEST_FILE:
        raise Refusal(msg("The file is larger than {size} MB.", size=settings.LARGEST_FILE >> 20))
    return content


def terms_named(name: str) -> terms.Terms:
    """Bundled terms, or those in a file."""
    if name in terms.bundled_names() or not (Path(name).exists() or Path(name).suffix):
        return terms.bundled(name)
    try:
        return terms.parse(read_bytes(Path(name)))
    except Refusal as refusal:
        raise refusal.in_file(name) from None


def register_in(source: IO[bytes]) -> Register | None:
    """A file that cannot be opened at all is left to the reader of tables, which says why."""
    try:
        return open_register(source, settings.LARGEST_FILE)
    except TooLarge:
        raise
    except Refusal:
        return None


def fund_of(register: Register, given: Mandate | None) -> Mandate:
    """The one given, else the one that the first rows name, by its own code or a class's."""
    if given:
        return given
    if not (codes := set(vetting.first_rows(register).fund) - {""}):
        raise Refusal(msg("The file does not say which fund it is for. Give --fund."))
    named = visible_mandates(System.OPERATOR).filter(Q(fund__code__in=codes) | Q(class_codes__code__in=codes))
    latest = {mandate.fund_id: mandate for mandate in named.order_by("start")}
    if len(latest) > 1:
        raise Refusal(msg("A register is for one fund, and this file names several. Split it."))
    if not latest:
        raise Refusal(without_numbers(msg("The fund {code} is unknown.", code=min(codes))))
    return latest.popitem()[1]


def custodian_of(table: Parsed | None, given: Organisation | None) -> Organisation:
    """The one given, else that of the funds that the file names, else the only one."""
    if given:
        return given
    mandates, codes = visible_mandates(System.OPERATOR), set()
    if isinstance(table, ValuationTable):
        named = named_funds(table, list(mandates))
        codes = {table.fund_name} - {None}
    else:
        codes = {record.values.get("fund") for record in table.records} - {None} if table else codes
        named = list(mandates.filter(fund__code__in=codes))
    if len(found := {mandate.organisation for mandate in named}) > 1:
        raise Refusal(msg("The file names funds at more than one custodian. Split it, or give --fund."))
    candidates = list(found or Organisation.objects.filter(side=Side.CUSTODIAN))
    if len(candidates) == 1:
        return candidates[0]
    if codes:
        raise Refusal(*(msg("The fund {code} is unknown.", code=code) for code in sorted(map(str, codes))))
    if not candidates:
        raise Refusal(msg("There is no fund yet. Take one on first, with custody fund add."))
    raise Refusal(msg("The file names no fund, and there are several custodians. Give --fund or --custodian."))
