"""Whether an instruction came in time, and when a notice of authorisation takes effect. All is Shanghai time."""

from datetime import date, datetime, time, timedelta

from accounts.payments.rules.findings import Finding, Outcome
from custody.core.calendars import Calendar
from custody.core.dates import SHANGHAI, days
from custody.core.deadlines import due_after
from custody.core.messages import msg
from funds.terms import Terms
from funds.terms.payments import Authorisation, CutOff, Hours

#: Which of the terms' cut-offs a kind of instruction has.
_BUSINESSES = {"interbank": "interbank", "new_issue": "new_issue", "redemption": "redemption"}


def at(day: date, clock: str = "00:00") -> datetime:
    return datetime.combine(day, time.fromisoformat(clock), SHANGHAI)


def day_of(moment: datetime) -> date:
    return moment.astimezone(SHANGHAI).date()


def shown(moment: datetime) -> str:
    return f"{moment.astimezone(SHANGHAI):%Y-%m-%d %H:%M}"


def working_days_after(calendar: Calendar, day: date, count: int) -> date:
    return due_after(calendar, day, count, "working_days").date


def working_time(calendar: Calendar, hours: Hours, start: datetime, end: datetime) -> timedelta:
    spans = (
        min(end, at(day, last)) - max(start, at(day, first))
        for day in days(day_of(start), day_of(end))
        if calendar.is_working_day(day)
        for first, last in ((hours.opens, hours.breaks), (hours.resumes, hours.closes))
    )
    return sum((span for span in spans if span > timedelta()), timedelta())


def cut_off(terms: Terms, kind: str, *, settles_gross: bool = False) -> CutOff:
    own = getattr(terms.payments.cut_offs, "gross" if settles_gross else _BUSINESSES.get(kind, ""), None)
    return own if own and own.time else CutOff(time=terms.instructions.cut_off, clause=terms.instructions.clause)


def judge(terms: Terms, calendar: Calendar, rule: CutOff, received: datetime, pay_on: date, pay_by: str) -> Finding:
    """At the cut-off itself it is still in time. The lead time applies where an hour is named."""
    general, lead = terms.instructions, terms.instructions.lead_time_hours
    outcome, clause, when = Outcome.LATE, rule.clause, shown(received)
    if pay_on < day_of(received):
        reason = msg("It counts as received at {time}, after its day of payment.", time=when)
    elif not calendar.is_working_day(pay_on):
        reason = msg("{day} is not a working day.", day=pay_on)
    elif rule.time and received > at(pay_on, rule.time):
        reason = msg("It counts as received at {time}, after the cut-off of {cut_off}.", time=when, cut_off=rule.time)
    elif pay_by and _lead(terms, calendar, received, at(pay_on, pay_by)) < timedelta(minutes=int((lead or 0) * 60)):
        clause, facts = general.clause, {"time": when, "hours": lead or 0, "hour": pay_by}
        reason = (
            msg("It counts as received at {time}, less than {hours} working hours before {hour}.", **facts)
            if general.lead_time_in_working_hours
            else msg("It counts as received at {time}, less than {hours} hours before {hour}.", **facts)
        )
    elif rule.time:
        outcome, reason = Outcome.PASS, msg("It counts as received at {time}, in time.", time=when)
    else:
        outcome, reason = Outcome.PASS, msg("It counts as received at {time}. The terms set no cut-off.", time=when)
    return Finding("time", msg("Cut-off and lead time"), outcome, reason, clause)


def _lead(terms: Terms, calendar: Calendar, received: datetime, wanted: datetime) -> timedelta:
    if terms.instructions.lead_time_in_working_hours and received < wanted:
        return working_time(calendar, terms.payments.hours, received, wanted)
    return wanted - received


def takes_effect(
    rule: Authorisation,
    calendar: Calendar,
    *,
    stated: datetime | None,
    sent: datetime,
    confirmed: datetime | None,
    is_change: bool,
) -> datetime | None:
    """None while it awaits the confirmation that it needs. A change with too little notice waits out the rest."""
    if rule.needs_confirmation and not confirmed:
        return None
    noticed = at(working_days_after(calendar, day_of(sent), rule.notice_days)) if is_change else None
    return max(filter(None, (sent, stated, noticed, confirmed if rule.needs_confirmation else None)))
