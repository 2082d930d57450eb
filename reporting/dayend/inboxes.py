"""Taking in the files that stand in an organisation's watched folder, with no person."""

import logging
import os
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from datetime import date
from functools import cached_property
from pathlib import PurePath
from typing import IO, NamedTuple

from django.conf import settings
from django.db import OperationalError
from django.urls import reverse
from django.utils import translation

from custody.access.actors import System
from custody.access.models import Organisation
from custody.access.roles import Ability, Side
from custody.core.messages import Problem, Refusal, msg
from custody.core.text import printable
from custody.formats.cells import as_date
from custody.formats.detect import Parsed, read_file
from custody.formats.registers import Register
from custody.runtime import jobs, locks
from funds.archive.storage import Unavailable
from funds.duties import services as duties
from funds.holders import loading, vetting
from funds.intake import services as intake
from funds.intake.folders import Entry, Folder
from funds.intake.models import SourceFile
from funds.registry import selectors as funds
from funds.registry.models import Mandate
from reporting.dayend import routing

logger = logging.getLogger(__name__)

JOB, PART_JOB = "inbox", "inbox.part"
#: A batch with folders for more funds than this is shared among the workers, in so many parts.
MOST_FUNDS, PARTS = 25, 64
#: Of the bytes that are read to put a batch in order, so many have their tables kept for loading.
_MOST_KEPT = 2 << 20
#: In a custodian's folder, the subfolder whose tables of trades are the managers' own lists.
TRADE_LISTS = "trade-lists"
_ACTOR = System.SCHEDULER
_INDEX = b"OFDCFIDX"
_MOST_REASONS = 100


class Taken(NamedTuple):
    path: PurePath
    #: None of them if it was loaded.
    problems: list[Problem]


def watch() -> None:
    """One job for each folder that has something, so that none waits for another."""
    pending = jobs.pending().filter(kind__in=(JOB, PART_JOB)).values_list("kind", "subject")
    queued = {subject if kind == JOB else subject // PARTS for kind, subject in pending}
    for organisation in Organisation.objects.exclude(pk__in=queued):
        try:
            if Folder(organisation).ready():
                jobs.request(JOB, organisation.pk)
        except OSError as error:
            logger.error("The inbox of organisation %s cannot be read: %s", organisation.pk, error)


def in_mid_batch() -> Callable[[Mandate], bool]:
    """Tells whether a job that may have more of a fund's files was begun and has not ended, however long ago."""
    begun = set(
        jobs.pending().filter(kind__in=(JOB, PART_JOB)).exclude(starts=0, failures=0).values_list("kind", "subject")
    )
    return lambda mandate: (
        not begun.isdisjoint(
            [(JOB, mandate.organisation_id), (PART_JOB, mandate.organisation_id * PARTS + mandate.fund_id % PARTS)]
        )
    )


def run_job(organisation: int) -> None:
    """Of a large batch it takes only what stands in no fund's folder, such as the prices, and leaves the parts."""
    inbox = _Inbox(Organisation.objects.get(pk=organisation))
    with locks.held(inbox.lock):
        by_fund = inbox.by_fund(entries := inbox.folder.ready())
        if len(by_fund.keys() - {None}) <= MOST_FUNDS:
            inbox.take_all(entries)
            return
        inbox.take_all(by_fund.pop(None, []))
        for part in {fund % PARTS for fund in by_fund if fund}:
            jobs.request(PART_JOB, organisation * PARTS + part)


def run_part(subject: int) -> None:
    """New files outside the funds' folders go first: the part then leaves its own to the next batch."""
    organisation, part = divmod(subject, PARTS)
    inbox = _Inbox(Organisation.objects.get(pk=organisation))
    with locks.held(inbox.lock, shared=True):
        if None not in (by_fund := inbox.by_fund(inbox.folder.ready())):
            inbox.take_all([each for fund, own in by_fund.items() if fund and fund % PARTS == part for each in own])


def take_in(organisation: Organisation, *, at_once: bool = False) -> list[Taken]:
    """A file leaves the folder only after it has been archived and loaded, and loading it again changes nothing."""
    inbox = _Inbox(organisation)
    with locks.held(inbox.lock):
        return inbox.take_all(inbox.folder.entries() if at_once else inbox.folder.ready())


def _name(path: PurePath) -> str:
    """A Chinese Windows sends names in GBK."""
    raw = os.fsencode(path.name)
    try:
        return printable(raw.decode())
    except UnicodeDecodeError:
        return printable(raw.decode("gb18030", "replace"))


class _Inbox:
    def __init__(self, organisation: Organisation) -> None:
        self.organisation, self.folder = organisation, Folder(organisation)
        self.is_managers = organisation.side == Side.MANAGER
        held = funds.visible_mandates(_ACTOR)
        own = {"fund__in": organisation.mandates.values("fund")} if self.is_managers else {"organisation": organisation}
        self.mandates = held.filter(**own)
        #: What the file in hand was archived as.
        self.received: SourceFile | None = None
        self.lock = f"inbox:{organisation.pk}"
        self._tables: dict[Entry, Parsed] = {}
        self._room = _MOST_KEPT

    @cached_property
    def _by_code(self) -> dict[str, tuple[date, int, int]]:
        """The start, id and fund of each fund's latest mandate."""
        found = self.mandates.order_by("start").values_list("fund__code", "start", "pk", "fund")
        return {code: (start, pk, fund) for code, start, pk, fund in found}

    def _fund_in(self, path: PurePath) -> tuple[date, int, int] | None:
        return max((self._by_code[name] for name in path.parts[:-1] if name in self._by_code), default=None)

    def by_fund(self, entries: Iterable[Entry]) -> dict[int | None, list[Entry]]:
        """By the fund whose folder they stand in."""
        found = defaultdict(list)
        for entry in entries:
            found[fund[2] if (fund := self._fund_in(entry.path)) else None].append(entry)
        return found

    def take_all(self, entries: Iterable[Entry]) -> list[Taken]:
        return [taken for entry in sorted(entries, key=self.turn) for taken in self.take(entry)]

    def turn(self, entry: Entry) -> tuple[int, date, int]:
        """Among equals the older goes first, so that the later version of a table stands."""
        table = None
        with suppress(Exception), self.folder.open(entry) as source:  # `take` meets the same fault, and reports it
            if (size := entry.state[1]) <= self._room:  # small enough to be read whole, even if it is a register
                table = self._tables[entry] = read_file(routing.whole(source))
                self._room -= size
            elif not routing.register_in(source):
                table = read_file(routing.whole(source))
        return *routing.turn(table), entry.state[2]

    def take(self, entry: Entry) -> Iterator[Taken]:
        self.received = None
        try:
            if (source := self._open(entry)) is None:
                return
            with source:
                if entry.path.suffix.lower() != ".ok" and _INDEX not in source.read(16):
                    self._load(entry.path, source, self._tables.pop(entry, None))
        except (OperationalError, OSError, Unavailable):  # the database or the archive is away: the job is tried again
            raise
        except Refusal as refusal:
            problems = refusal.problems
        except Exception as error:
            logger.exception("A file in the inbox of organisation %s failed", self.organisation.pk)
            problems = [Problem(msg("Loading failed ({error}). The log has the details.", error=type(error).__name__))]
        else:
            self.folder.remove(entry)
            yield Taken(entry.path, [])
            return
        problems = Refusal(*problems).in_file(_name(entry.path)).problems
        self._tell(entry, problems)
        yield Taken(entry.path, problems)

    def _open(self, entry: Entry) -> IO[bytes] | None:
        try:
            return self.folder.open(entry)
        except FileNotFoundError:
            return None
        except PermissionError as error:
            raise Refusal(msg("The file cannot be read: {cause}", cause=error.strerror)) from None

    def _load(self, path: PurePath, source: IO[bytes], table: Parsed | None) -> None:
        folders = path.parent.parts
        fund = funds.mandate_by_id(named[1])[0] if (named := self._fund_in(path)) else None
        day = next((as_date(name) for name in folders if re.fullmatch(r"\d{4}-\d\d-\d\d", name)), None)
        source.seek(0)
        if table is None and (register := routing.register_in(source)):
            mandate = routing.fund_of(register, fund, self.mandates)
            self._check_register(mandate, register, day)
            loading.load(_ACTOR, mandate, _name(path), source, day)
            return
        content = routing.whole(source)
        self.received = intake.receive(
            _ACTOR,
            fund.organisation if fund else self._custodian(content),
            _name(path),
            content,
            fund,
            day,
            is_trade_list=self.is_managers or TRADE_LISTS in folders,
            inbox=self.organisation,
            table=table,
        )
        intake.load(_ACTOR, self.received)

    def _check_register(self, mandate: Mandate, register: Register, given: date | None) -> None:
        day = vetting.day_of(register, given)
        if self.is_managers and funds.manager_on(mandate, min(day, mandate.end)).organisation != self.organisation:
            raise Refusal(msg("That day is outside your organisation's period with the fund."))

    def _custodian(self, content: bytes) -> Organisation:
        """A manager may use several."""
        if not self.is_managers:
            return self.organisation
        found = {mandate.organisation for mandate in self.mandates}
        if len(found) > 1:
            found = routing.custodians_named(read_file(content), self.mandates)
        if len(found) != 1:
            raise Refusal(msg("The file names no fund of one custodian. Put it in a folder named by its fund's code."))
        return found.pop()

    def _tell(self, entry: Entry, problems: list[Problem]) -> None:
        """The notice names no cause, since its readers may have no grant on the fund."""
        duties.notify(
            _ACTOR,
            [self.organisation.scope],
            f"inbox:{self.organisation.pk}",
            "{}:{}:{}".format(*entry.state),
            msg("{name} was found in the inbox folder, and could not be loaded.", name=_name(entry.path)),
            self.received.get_absolute_url() if self.received else reverse("files"),
            ability=(ability := Ability.SEND_FILES if self.is_managers else Ability.RECONCILE),
            mail_to=[ability],
        )
        with translation.override(settings.LANGUAGE_CODE):
            self.folder.set_aside(entry, "\n".join(map(str, problems[:_MOST_REASONS])))
