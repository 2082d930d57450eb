"""Opening an operator's file, whose it is, and the order in which kinds of file need one another."""

import io
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import date
from pathlib import Path
from typing import IO

from django.conf import settings
from django.db.models import Q, QuerySet

from accounts.opening.kinds import plain_number
from accounts.reconciliation.loaders.manager import named_in
from accounts.valuation.loaders import named_funds, plainly_named
from custody.access.actors import System
from custody.access.models import Organisation
from custody.access.roles import Side
from custody.core.messages import Refusal, msg
from custody.formats.depositories import CLEARED_TRADES
from custody.formats.detect import Parsed
from custody.formats.known import TABLES
from custody.formats.registers import Register, TooLarge, open_register
from custody.formats.registers.id_numbers import without_numbers
from custody.formats.registrar import CONFIRMATIONS
from custody.formats.tables import PlainTable
from custody.formats.trial_balances import TrialBalance
from custody.formats.valuation import ValuationTable
from custody.runtime.commands import read_bytes
from funds import terms
from funds.holders import vetting
from funds.registry.models import Mandate
from funds.registry.selectors import visible_mandates

ORDER = [*(layout.kind for layout in TABLES), CONFIRMATIONS.kind, CLEARED_TRADES.kind, ValuationTable.kind]
#: The columns that say when a row is booked.
DATES = ("trade_date", "confirmation_date")


def turn(table: Parsed | None) -> tuple[int, date]:
    """By kind, then by the earliest day, so that a purchase is loaded before its sale. Other kinds follow."""
    if table is None:
        return len(ORDER) + 1, date.max
    names, records = DATES if table.kind in ORDER else ("date",), table.records if isinstance(table, PlainTable) else []
    days = [found for record in records for name in names if (found := record.values.get(name))]
    return ORDER.index(table.kind) if table.kind in ORDER else len(ORDER), min(days, default=date.max)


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


def _with_codes(mandates: QuerySet[Mandate], codes: set[str]) -> QuerySet[Mandate]:
    return mandates.filter(Q(fund__code__in=codes) | Q(class_codes__code__in=codes))


def fund_of(register: Register, given: Mandate | None, among: QuerySet[Mandate] | None = None) -> Mandate:
    """The one given, else the one that the first rows name, by its own code or a class's."""
    if given:
        return given
    if not (codes := set(vetting.first_rows(register).fund) - {""}):
        raise Refusal(msg("The file does not say which fund it is for. Give --fund."))
    named = _with_codes(visible_mandates(System.OPERATOR) if among is None else among, codes)
    latest = {mandate.fund_id: mandate for mandate in named.order_by("start")}
    if len(latest) > 1:
        raise Refusal(msg("A register is for one fund, and this file names several. Split it."))
    if not latest:
        raise Refusal(without_numbers(msg("The fund {code} is unknown.", code=min(codes))))
    return latest.popitem()[1]


def _column(table: Parsed | None, *names: str) -> set[str]:
    records = table.records if isinstance(table, PlainTable) else []
    return {found for record in records for name in names if (found := record.values.get(name))}


def custodians_named(table: Parsed | None, among: QuerySet[Mandate]) -> set[Organisation]:
    """Those of the funds that a file names: by code, in its titles, or by their accounts."""
    if isinstance(table, ValuationTable):
        named = named_funds(table, list(among.filter(plainly_named(table)) or among))
    elif codes := _column(table, "fund", "code"):
        named = list(_with_codes(among, codes))
    elif isinstance(table, TrialBalance):
        named = named_in(table, among)
    else:
        numbers = {*_column(table, "account"), getattr(table, "account", "")} - {""}
        named = list(among.filter(accounts__number__text__in=set(map(plain_number, numbers))))
    return {mandate.organisation for mandate in named}


def custodian_of(table: Parsed | None, given: Organisation | None) -> Organisation:
    """The one given, else that of the funds that the file names, else the only one."""
    if given:
        return given
    codes = {table.fund_name} - {None} if isinstance(table, ValuationTable) else _column(table, "fund", "code")
    mandates = visible_mandates(System.OPERATOR)
    latest = mandates.filter(pk__in=mandates.order_by("fund", "-start").distinct("fund").values("pk"))
    if len(found := custodians_named(table, latest)) > 1:
        raise Refusal(msg("The file names funds at more than one custodian. Split it, or give --fund."))
    candidates = list(found or Organisation.objects.filter(side=Side.CUSTODIAN))
    if len(candidates) == 1:
        return candidates[0]
    if codes:
        raise Refusal(*(msg("The fund {code} is unknown.", code=code) for code in sorted(map(str, codes))))
    if not candidates:
        raise Refusal(msg("There is no fund yet. Take one on first, with custody fund add."))
    raise Refusal(msg("The file names no fund, and there are several custodians. Give --fund or --custodian."))
