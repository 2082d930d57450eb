"""When the terms call for a register, and whether one has come."""

from collections.abc import Callable, Iterable, Iterator
from datetime import date
from typing import NamedTuple

from custody.access.roles import Ability
from custody.core.calendars import Calendar
from custody.core.dates import business_today
from custody.core.deadlines import due_after, last_working_day
from custody.core.messages import Message, msg
from funds.duties.calendar import Owed
from funds.holders.books import books
from funds.holders.models import OCCASION_NAMES, Snapshot
from funds.registry import selectors as funds
from funds.registry.models import Mandate
from funds.terms.records import RegisterOccasion

KIND = "holder_register"
#: Each gives the occasions and record dates of matters that have since been called off. No register is owed for them.
called_off: list[Callable[[Mandate], Iterable[tuple[str, date]]]] = []


class Event(NamedTuple):
    occasion: str
    period: str
    #: What the deadline counts from.
    arises: date
    #: A register of any day from the first to the last shows the same holders.
    first: date
    last: date

    def is_shown_by(self, day: date, occasion: str) -> bool:
        return self.first <= day <= self.last or (self.occasion == occasion == "offering_end" and day <= self.last)


def _events(mandate: Mandate, calendar: Calendar) -> Iterator[Event]:
    fund = mandate.fund
    dated = [("offering_end", fund.effective), ("effective", fund.effective), ("termination", fund.ended)]
    announced = list(mandate.record_dates.order_by("pk").values_list("occasion", "date"))
    void = {each for source in called_off for each in source(mandate)} if announced else set()
    for occasion, day in (*dated, *(each for each in announced if each not in void)):
        if day:
            yield Event(occasion, str(day), day, day, day)
    for year in range(mandate.start.year, business_today().year + 1):
        for half, end in enumerate((date(year, 6, 30), date(year, 12, 31)), 1):
            traded = last_working_day(calendar, end)
            yield Event("half_year", f"{year}H{half}", end, traded, end)
        yield Event("year_end", str(year), traded, traded, end)


def _called_for(mandate: Mandate, calendar: Calendar) -> Iterator[tuple[Event, RegisterOccasion, bool]]:
    """Each with the rule in force on its day, and whether that needs ID numbers."""
    terms_on = funds.terms_of(mandate)
    for event in _events(mandate, calendar):
        agreed = terms_on(event.arises).registers
        for rule in agreed.occasions:
            if rule.occasion == event.occasion:
                yield event, rule, agreed.needs_id_numbers


def occasion_on(mandate: Mandate, day: date) -> str:
    """For a register that is sent without one."""
    events = (event for event, _, _ in _called_for(mandate, funds.calendar()))
    return next((event.occasion for event in events if event.is_shown_by(day, "")), "other")


def _discharges(snapshot: Snapshot, event: Event, needs_id_numbers: bool) -> bool:
    figures = snapshot.figures
    is_complete = figures.has_names and (figures.has_id_numbers or not needs_id_numbers)
    return is_complete and event.is_shown_by(snapshot.date, snapshot.occasion)


def _title(event: Event) -> Message:
    if event.occasion == "offering_end":  # its date here is the effective date, by which the holders are final
        return msg("Send the holder register as the offering ended")
    return msg(
        "Send the holder register of {day} ({occasion})", day=event.first, occasion=OCCASION_NAMES[event.occasion]
    )


def registers_owed(mandate: Mandate) -> Iterator[Owed]:
    """Two occasions on one day make one duty, with the earlier deadline. A correction keeps the day it was met."""
    if not mandate.fund.is_effective:
        return
    calendar, first = funds.calendar(), books().first_day(mandate)
    last = min(business_today(), mandate.end, mandate.fund.ended or date.max)

    def due(called: tuple[Event, RegisterOccasion, bool]) -> date:
        event, within = called[0], called[1].within
        return due_after(calendar, event.arises, within.count, within.unit).date if within else date.max

    arisen = [called for called in _called_for(mandate, calendar) if first <= called[0].arises <= last]
    snapshots, seen = list(mandate.registers.all()) if arisen else [], set()
    for event, rule, needs_id_numbers in sorted(arisen, key=due):
        if event.period in seen:
            continue
        seen.add(event.period)
        sent = [snapshot for snapshot in snapshots if _discharges(snapshot, event, needs_id_numbers)]
        stands = any(not snapshot.is_superseded for snapshot in sent)
        yield Owed(
            kind=KIND,
            period=event.period,
            party="manager",
            title=_title(event),
            arises=event.arises,
            within=rule.within,
            clause=rule.clause,
            link=mandate.url("registers"),
            done_on=min(snapshot.received_on for snapshot in sent) if stands else None,
            ability=Ability.SEND_REGISTERS,
        )
