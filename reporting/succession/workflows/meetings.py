"""A holders' meeting: called, counted, filed, approved where the terms ask for that, and announced."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from custody.access.models import User
from custody.access.roles import Ability
from custody.core.dates import business_today, require_order
from custody.core.messages import Message, Refusal, msg, refuse_any
from custody.core.money import round_to
from custody.workflows.forms import ReasonForm
from custody.workflows.steps import Act, Facts, Step, at
from funds.holders import services as holders
from funds.registry import selectors as funds
from funds.registry.models import Mandate
from reporting.succession import forms, selectors
from reporting.succession.models import SIDES, Change, Meeting
from reporting.succession.obligations import PLACE
from reporting.succession.rules import votes
from reporting.succession.workflows import base, changes

_CONVENING = "《证券投资基金法》第八十三条"


class Meetings(base.Matters[Meeting]):
    name, model = "meetings", Meeting
    fields = (
        *("matter", "motion", "convener", "called_on", "record_date", "held_on", "reconvenes_id"),
        *("units", "present", "in_favour", "filed_on", "approved_on", "announced_on"),
    )


MEETINGS = Meetings()


def _elections(mandate: Mandate, matter: str) -> list[Change]:
    return list(mandate.changes.filter(outcome="", side__in=votes.REPLACES.get(matter, ())))


def _election_faults(mandate: Mandate, matter: str, called: date, held: date) -> Iterator[Message]:
    clause, found = funds.terms_today(mandate).replacement.cited, {c.side: c for c in _elections(mandate, matter)}
    for side in votes.REPLACES.get(matter, ()):
        change = found.get(side)
        if change is None or change.nominated_on is None or called < change.nominated_on:
            yield votes.under(
                clause, msg("Nobody had been nominated as {party} by {day}.", party=SIDES[side], day=called)
            )
        elif change.meeting:
            yield msg("The meeting of {day} already has this matter.", day=change.meeting.held_on)
        elif held > change.elect_by:
            yield votes.under(clause, msg("The holders must decide by {day}.", day=change.elect_by))
        elif matter == "both" and change.nominator != "holders":
            yield votes.under(clause, changes.HOLDERS_ONLY)


def _check_call(act: Act[Any], mandate: Mandate, matter: str, first: date | None = None) -> None:
    require_order(mandate.fund.effective, act["day"])
    require_order(mandate.start, act["record_date"])
    refuse_any(
        [
            *votes.timing_faults(act["day"], act["record_date"], act["held_on"], first),
            *_election_faults(mandate, matter, act["day"], act["held_on"]),
        ]
    )


def _check_first_call(act: Act[Mandate]) -> Facts:
    _check_call(act, act.target, act["matter"])
    if act["convener"] == "holders":
        changes.require_a_tenth(act.target, act["units"], act["day"], _CONVENING)
    return [(SIDES[change.side], change.nominee) for change in _elections(act.target, act["matter"])]


def _call(act: Act[Any], mandate: Mandate, **facts: Any) -> Meeting:
    rules = funds.terms_of(mandate)(act["held_on"]).replacement
    meeting = Meeting.objects.create(
        mandate=mandate,
        manager=selectors.latest_manager(mandate),
        called_on=act["day"],
        record_date=act["record_date"],
        held_on=act["held_on"],
        needs_approval=rules.needs_approval and facts["matter"] in votes.REPLACES,
        **facts,
    )
    meeting.changes.set(_elections(mandate, meeting.matter))
    base.file(act, meeting, "meeting_paper")
    if not mandate.record_dates.filter(occasion="meeting", date=meeting.record_date).exists():
        holders.announce_record_date(act.actor, mandate, "meeting", meeting.record_date)
    base.update(act, meeting, msg("a holders' meeting is called for {day}.", day=meeting.held_on))
    return meeting


def _reconvene(act: Act[Meeting]) -> Meeting:
    first = act.target
    return _call(
        act, first.mandate, matter=first.matter, motion=first.motion, convener=first.convener, reconvenes=first
    )


def _may_reconvene(meeting: Meeting) -> bool:
    is_first = not meeting.reconvenes_id and not meeting.seconds.exclude(status="cancelled").exists()
    return meeting.status == "inquorate" and is_first and base.is_running(meeting.mandate)


def _counted(act: Act[Meeting]) -> tuple[Decimal, votes.Outcome]:
    meeting, present = act.target, act["present"]
    if meeting.held_on > business_today():
        raise Refusal(msg("{day} has not come yet.", day=meeting.held_on))
    units = selectors.units_on(meeting.mandate, meeting.record_date)
    if not act["in_favour"] <= present <= units:
        raise Refusal(
            msg("Of {units} units in issue, no more can be present, nor more in favour than present.", units=units)
        )
    return units, votes.outcome(
        meeting.matter, units, present, act["in_favour"], is_reconvened=bool(meeting.reconvenes)
    )


def share(part: Decimal | None, whole: Decimal | None) -> str | None:
    """Cut and not rounded, so that a near miss never reads as the threshold."""
    return f"{round_to(100 * part / whole, 4, 'truncate')}%" if whole and part is not None else None


def _check_count(act: Act[Meeting]) -> Facts:
    units, outcome = _counted(act)
    return [
        (msg("Units on the record date"), units),
        (msg("Share present"), share(act["present"], units) or ""),
        (msg("Share in favour"), share(act["in_favour"], act["present"]) or ""),
        (msg("Result"), Meeting.STATUSES[outcome]),
    ]


def _count(act: Act[Meeting]) -> None:
    meeting, (units, outcome) = act.target, _counted(act)
    base.file(act, meeting, "meeting_paper")
    if outcome == "rejected":
        meeting.changes.filter(outcome="").update(nominee="", nominator="", nominated_on=None)
    if outcome != "passed":
        meeting.changes.clear()
    count = {"units": units, "present": act["present"], "in_favour": act["in_favour"]}
    base.update(act, meeting, Meeting.STATUSES[outcome], status=outcome, **count)


def _cancel(act: Act[Meeting]) -> None:
    act.target.changes.clear()
    base.update(act, act.target, Meeting.STATUSES["cancelled"], status="cancelled")


def _formality(news: Message, field: str) -> Any:
    """The last of them settles who succeeds."""
    record = base.recording(news, "meeting_paper", field)

    def apply(act: Act[Meeting]) -> None:
        record(act)
        for change in act.target.changes.filter(outcome="") if act.target.is_concluded else ():
            changes.settle_on(act, change, change.nominee)

    return apply


def _by_convener(user: User, meeting: Meeting) -> bool:
    return meeting.convener in ("holders", user.employer.side)


def _by_announcer(user: User, meeting: Meeting) -> bool:
    if meeting.matter in ("manager", "custodian"):
        return user.employer.side == meeting.announces
    return meeting.matter == "both" or _by_convener(user, meeting)


_EITHER = Ability.REPRESENT

CALL = Step[Mandate](
    "call_meeting",
    msg("Call a holders' meeting"),
    _EITHER,
    lambda act: _call(act, act.target, **{name: act[name] for name in ("matter", "motion", "convener")}),
    forms.MeetingForm,
    _check_first_call,
    base.is_running,
    place=PLACE,
)
STEPS: list[Step[Meeting]] = [
    Step(
        "count",
        msg("Record the count"),
        Ability.MANAGE_FUNDS,
        _count,
        forms.CountForm,
        _check_count,
        at("called"),
        intro=msg("The units in issue come from the custodian's books on the record date."),
    ),
    Step("cancel", msg("Call it off"), _EITHER, _cancel, ReasonForm, when=at("called"), by=_by_convener),
    Step(
        "reconvene",
        msg("Call it a second time"),
        _EITHER,
        _reconvene,
        forms.ReconveningForm,
        lambda act: _check_call(act, act.target.mandate, act.target.matter, act.target.held_on),
        _may_reconvene,
        by=_by_convener,
    ),
    Step(
        "file",
        msg("Record the filing with the regulator"),
        _EITHER,
        _formality(msg("the resolution has been filed."), "filed_on"),
        forms.PaperForm,
        lambda act: require_order(act.target.held_on, act["day"]),
        lambda meeting: meeting.status == "passed" and not meeting.filed_on,
        by=_by_convener,
    ),
    Step(
        "record_approval",
        msg("Record the regulator's approval"),
        _EITHER,
        _formality(msg("the regulator has approved the resolution."), "approved_on"),
        forms.PaperForm,
        lambda act: require_order(act.target.filed_on or date.max, act["day"]),
        lambda meeting: meeting.needs_approval and meeting.filed_on and not meeting.approved_on,
    ),
    Step(
        "announce",
        msg("Record the announcement"),
        _EITHER,
        _formality(msg("the resolution has been announced."), "announced_on"),
        forms.PaperForm,
        lambda act: require_order(act.target.in_force_on or date.max, act["day"]),
        lambda meeting: meeting.in_force_on and not meeting.announced_on,
        by=_by_announcer,
    ),
]
