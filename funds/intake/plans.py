"""What loading a file would do, and the registries through which higher apps say so."""

import datetime
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, Protocol

from django.db.models import Q

from custody.access.actors import Actor
from custody.access.models import Approval, Organisation, User
from custody.access.roles import Ability, Side
from custody.core.messages import Message, Problem, Refusal, msg
from custody.formats.valuation import ValuationTable
from funds.intake.models import SourceFile
from funds.registry import selectors
from funds.registry.models import Mandate
from funds.registry.services import require_effective

#: The kind of a table of trades that is the manager's own list: it is compared with the books, and never booked.
TRADE_LIST = "manager_trades"


@dataclass
class Context:
    actor: Actor
    file: SourceFile
    _met: dict[str, Mandate] = field(default_factory=dict, init=False, repr=False)

    @property
    def custodian(self) -> Organisation:
        return self.file.custodian

    @cached_property
    def mandates(self) -> dict[str, Mandate]:
        """The custodian's funds that the actor may see, by code. A replaced manager still sends its tables."""
        return self.among(Q())

    def among(self, wanted: Q) -> dict[str, Mandate]:
        """Those of `mandates` that are wanted, without reading the rest."""
        past = self.file.kind == ValuationTable.kind
        found = selectors.visible_mandates(self.actor, past=past).filter(organisation=self.custodian).order_by("start")
        if (inbox := self.file.inbox) and inbox.side == Side.MANAGER:
            served = inbox.mandates.all() if past else inbox.mandates.filter(end=datetime.date.max)
            found = found.filter(fund__in=served.values("fund"))
        by_code = {mandate.fund.code: mandate for mandate in found.filter(wanted)}
        self._met |= by_code
        return by_code

    def called(self, codes: Collection[str], names: Collection[str]) -> dict[str, Mandate]:
        """Those of `mandates` with one of these codes or full names."""
        inbox, is_table = self.file.inbox, self.file.kind == ValuationTable.kind
        if isinstance(self.actor, User) or not (is_table and inbox and inbox.side == Side.MANAGER):
            return self.among(Q(fund__code__in=codes) | Q(fund__name__in=names))
        by_code = {each.fund.code: each for each in selectors.managed_by(inbox, self.custodian, codes, names)}
        self._met |= by_code
        return by_code

    def _find(self, code: str) -> Mandate | None:
        """Most files are of one fund. One that names a second may name them all."""
        if code in self._met:
            return self._met[code]
        return (self.mandates if self._met or "mandates" in vars(self) else self._only(code)).get(code)

    def _only(self, code: str) -> dict[str, Mandate]:
        if isinstance(self.actor, User) or self.file.origin != self.custodian:
            return self.among(Q(fund__code=code)) or self.mandates
        self._met |= {mandate.fund.code: mandate for mandate in selectors.held_by(self.custodian, code)}
        return self._met or self.mandates

    def mandate(self, code: str | None) -> Mandate:
        given = self.file.given_fund
        if code is None:
            if given is None:
                raise Refusal(msg("The file does not name its fund. Say which fund it is for."))
            code = given.fund.code
        if (found := self._find(code)) is None:
            raise Refusal(msg("The fund {code} is unknown.", code=code))
        if given and given.fund.code != code:
            raise Refusal(msg("This is for another fund: {code}, not {expected}.", code=code, expected=given.fund.code))
        require_effective(found)
        return found

    def require_own_day(self, mandate: Mandate, day: datetime.date) -> None:
        """A manager speaks only for the days on which the fund was its own."""
        origin = self.file.origin
        if origin.side == Side.MANAGER and selectors.manager_on(mandate, day).organisation != origin:
            raise Refusal(msg("That day is outside your organisation's period with the fund."))

    def date(self, values: Mapping[str, Any], column: str) -> datetime.date:
        """The row's own, or else the one that the sender supplied."""
        if day := values.get(column) or self.file.given_date:
            return day
        raise Refusal(Problem(msg("The row has no date, and none was supplied with the file."), column=column))


class Correction(NamedTuple):
    row: int
    identifier: str
    column: str
    before: object
    after: object


@dataclass
class Plan:
    #: The funds whose own rows the file holds.
    mandates: set[Mandate] = field(default_factory=set)
    new: int = 0
    unchanged: int = 0
    corrections: list[Correction] = field(default_factory=list)
    #: For each fund whose closed days would change, the first of them.
    reopen: dict[Mandate, datetime.date] = field(default_factory=dict)
    #: Why the file cannot be loaded.
    problems: list[Problem] = field(default_factory=list)
    #: Why it can be loaded only with a second person's approval.
    needs_approval: list[Problem] = field(default_factory=list)
    #: What is worth knowing, and stops nothing.
    warnings: list[Problem] = field(default_factory=list)
    facts: list[tuple[Message, object]] = field(default_factory=list)
    apply: Callable[[], object] = lambda: None
    #: Where to look once it is loaded.
    link: str = ""
    #: Set for a manager's valuation table.
    valuation_day: datetime.date | None = None
    #: It also holds rows that are not these funds', and so is no document of theirs.
    is_shared: bool = False

    @property
    def corrected(self) -> int:
        return len({correction.row for correction in self.corrections})

    @property
    def counts(self) -> list[tuple[Message, int]]:
        return [(msg("New"), self.new), (msg("Corrected"), self.corrected), (msg("Already loaded"), self.unchanged)]

    def absorb(self, other: "Plan") -> None:
        """What a second loader makes of the same rows. It is carried out first."""
        for name in ("problems", "needs_approval", "warnings", "corrections"):
            getattr(self, name).extend(getattr(other, name))
        for mandate, day in other.reopen.items():
            self.reopen_from(mandate, day)
        own = self.apply
        self.apply = lambda: (other.apply(), own())
        self.new = max(self.new, other.new)

    def reopen_from(self, mandate: Mandate, day: datetime.date) -> None:
        self.reopen[mandate] = min(day, self.reopen.get(mandate, day))


class Loader(Protocol):
    kind: str
    title: Message

    def plan(self, context: Context, table: Any) -> Plan:
        """Takes its locks and writes nothing."""


loaders: dict[str, Loader] = {}

#: The kinds that a manager may send.
managers_kinds = {ValuationTable.kind}
#: The kinds that are open to staff with another ability than that of sending files.
also_open_to: dict[str, Ability] = {}


def register(*added: Loader, from_managers: bool = False, ability: Ability | None = None) -> None:
    for loader in added:
        loaders[loader.kind] = loader
        if from_managers:
            managers_kinds.add(loader.kind)
        if ability:
            also_open_to[loader.kind] = ability


def may_send(actor: Actor, kind: str | None = None) -> bool:
    """With no kind, whether there is any that they may."""
    others = also_open_to.values() if kind is None else [also_open_to[kind]] if kind in also_open_to else []
    return not isinstance(actor, User) or any(map(actor.can, (Ability.SEND_FILES, *others)))


class Use(NamedTuple):
    """A closed day on which a fund held or traded a security."""

    mandate: Mandate
    security: str
    #: The valuation day before.
    since: datetime.date
    day: datetime.date
    #: The date of the price that it was valued at. None if it was not held that evening.
    priced_on: datetime.date | None


class Books(NamedTuple):
    """What this layer needs from the books above it."""

    #: The closed days, from a date on, on which a custodian's funds held or traded any of some securities.
    uses: Callable[[Organisation, Collection[str], datetime.date], Iterable[Use]]
    has_dealt_in: Callable[[Organisation, str], bool]
    reopen: Callable[[Approval, Mandate, datetime.date], None]


_books: list[Books] = []


def connect(implementation: Books) -> None:
    _books[:] = [implementation]


def books() -> Books:
    return _books[0]
