"""Opening cases, keeping them in step with the findings, and raising their alarms. Callers hold the fund's lock."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django.db.models import Q, QuerySet

from custody.access.actors import Actor
from custody.access.roles import Ability, Side
from custody.audit import trail
from custody.core.dates import business_today
from custody.core.messages import Message, msg
from custody.runtime import bulk
from custody.runtime.compiled import compiled
from funds.duties import calendar
from funds.duties import services as duties
from funds.registry import selectors as funds
from funds.registry.models import Mandate
from funds.terms.parts import joined
from reporting.supervision.models import Assessment, Case
from reporting.supervision.rules.episodes import Episode, trace

#: What each side's staff need in order to act in a case.
ACTORS: dict[str, Ability] = {Side.CUSTODIAN: Ability.SUPERVISE, Side.MANAGER: Ability.COMPLY}
_TOLD = {
    "opened": msg("Arose on"),
    "active_on": msg("Active from"),
    "cure_by": msg("Cure by"),
    "cured_on": msg("Cured on"),
}


def other_side(side: str) -> str:
    return Side.MANAGER if side == Side.CUSTODIAN else Side.CUSTODIAN


def _known(mandate: Mandate, across: str, last: date) -> QuerySet[Assessment]:
    found = Assessment.objects.filter(mandate=mandate, across=across, findings__isnull=False, date__lte=last)
    return found.order_by("date")


@compiled
def _pending(mandate: Mandate, across: str, last: date) -> QuerySet[Assessment, tuple[date, bool, int]]:
    found = _known(mandate, across, last).filter(Q(is_traced=False) | Q(is_stale=True))
    return found.values_list("date", "is_stale", "pk")


@compiled
def _findings(mandate: Mandate, across: str, first: date, last: date) -> QuerySet[Assessment, tuple[date, Any]]:
    return _known(mandate, across, last).filter(date__gte=first).values_list("date", "findings")


@compiled
def _cases_since(mandate: Mandate, across: str, day: date) -> QuerySet[Case]:
    """Those that stand, and those that were seen or cured on the day or later."""
    standing = Q(cured_on=None, is_incident=False, is_withdrawn=False)
    found = Case.objects.filter(mandate=mandate, source=across).order_by("pk")
    return found.filter(standing | Q(seen_on__gte=day) | Q(cured_on__gte=day))


def follow(actor: Actor, mandate: Mandate, across: str) -> None:
    """New days carry the open cases on. Changed days are gone over from the start, once none is left to work out."""
    last = mandate.fund.ended or date.max  # a liquidation sells all, whatever the limits
    pending = _pending(mandate, across, last)
    if not pending or any(is_stale for _, is_stale, _ in pending):
        return
    first = pending[0][0]
    days, stored = _findings(mandate, across, first, last), _cases_since(mandate, across, first)
    is_new = len(days) == len(pending) and all(max(c.seen_on, c.cured_on or date.min) < first for c in stored)
    if not is_new:
        days = _findings(mandate, across, date.min, last)
        stored = list(mandate.cases.filter(source=across).order_by("pk"))
    for each in stored:
        each.mandate = mandate
    standing = [Episode(c.opened, c.first, c.active_on, c.seen_on, c.latest) for c in stored if is_new]
    changed = []
    for episode in trace(standing, days):
        if case := _match(episode, stored):
            stored.remove(case)
            changed.append(_update(actor, case, _fields(episode), is_correction=not is_new))
        else:
            _open(actor, mandate, source=across, **_fields(episode))
    changed += [_update(actor, case, {"is_withdrawn": True}, is_correction=True) for case in stored]
    for *_, pk in pending:
        bulk.update(Assessment(pk=pk, is_traced=True), "is_traced")
    if any(changed):
        calendar.refresh(actor, mandate)


def _match(episode: Episode, cases: list[Case]) -> Case | None:
    """The case of the same test and subject whose days it shares."""
    alike = [
        case
        for case in cases
        if (case.test, case.key) == episode.identity
        and case.opened < (episode.cured_on or date.max)
        and episode.opened < (case.cured_on or date.max)
    ]
    return min(alike, key=lambda c: (c.opened != episode.opened, c.is_withdrawn, not c.noticed_on), default=None)


def _fields(episode: Episode) -> dict[str, Any]:
    first = episode.first
    due = date.fromisoformat(first["due"]) if first["due"] else None
    return {
        **{name: first[name] for name in ("test", "key", "limit", "clause", "subject")},
        **{name: getattr(episode, name) for name in ("opened", "first", "active_on", "seen_on", "latest", "cured_on")},
        "is_incident": first["is_deal"],
        "item": first["item"] or "",
        "message": first["title"],
        "cure_by": episode.active_on or due,
        "is_withdrawn": False,
    }


def _open(actor: Actor, mandate: Mandate, **fields: Any) -> Case:
    case = Case.objects.create(mandate=mandate, **{"manager": funds.manager_on(mandate, fields["opened"])} | fields)
    facts = {name: getattr(case, name) for name in ("subject", "clause", *_TOLD)}
    trail.record(actor, "case.opened", case.scope_of(raiser=True), case=case.pk, **facts)
    sound(actor, case)
    return case


def open_incident(
    actor: Actor, mandate: Mandate, source: str, key: str, title: Message, day: date, **fields: Any
) -> Case:
    """Once for each source and key. It is due at once, unless given a `cure_by`."""
    if found := mandate.cases.filter(source=source, key=key).first():
        return found
    fields |= {"cure_by": fields.get("cure_by") or day, "opened": day, "active_on": day, "seen_on": day}
    return _open(actor, mandate, source=source, key=key, is_incident=True, message=title.to_json(), **fields)


def cure_incident(actor: Actor, case: Case, day: date) -> None:
    if _update(actor, case, {"cured_on": day}, is_correction=False):
        calendar.refresh(actor, case.mandate)


def _update(actor: Actor, case: Case, fields: dict[str, Any], *, is_correction: bool) -> bool:
    """Gives whether the other side was told of a change."""
    before = {name: getattr(case, name) for name, value in fields.items() if getattr(case, name) != value}
    if not before:
        return False
    for name in before:
        setattr(case, name, fields[name])
    news = list(_news(case, before, is_correction=is_correction))
    if news and is_correction:
        case.corrections += [[str(business_today()), joined(*news).to_json()]]
    case.save()
    if news:
        event = "case.corrected" if is_correction else "case.changed"
        changes = {name: fields[name] for name in before if name in (*_TOLD, "is_withdrawn")}
        trail.record(actor, event, case.mandate.scope, case=case.pk, **changes)
        if case.noticed_on:
            tell(actor, case, f"{event}:{len(case.corrections)}:{case.status}", joined(*news), both=True)
    sound(actor, case)
    return bool(news and case.noticed_on)


def _news(case: Case, before: dict[str, Any], *, is_correction: bool) -> Iterator[Message]:
    if "is_withdrawn" in before:
        yield msg("Checked again, there was no such breach") if case.is_withdrawn else msg("Checked again, it stands")
    for name, label in _TOLD.items():
        if name in before:
            change = msg("{before} → {after}", before=before[name] or "—", after=getattr(case, name) or "—")
            yield msg("{subject}: {news}", subject=label, news=change if is_correction else getattr(case, name))
    if "first" in before and (was := before["first"]["figures"]["value"]) != (now := case.first["figures"]["value"]):
        yield msg(
            "{subject}: {news}", subject=msg("Value, % or days"), news=msg("{before} → {after}", before=was, after=now)
        )


def _about(case: Case, news: Message) -> Message:
    return msg("{subject}: {news}", subject=joined(case.mandate.fund.code, case.title, case.subject), news=news)


def tell(actor: Actor, case: Case, occasion: str, news: Message, *, raiser: bool = False, both: bool = False) -> None:
    for is_raiser in (True, False) if both else (raiser,):
        ability = ACTORS[case.raised_by if is_raiser else other_side(case.raised_by)]
        duties.notify(
            actor,
            [case.scope_of(raiser=is_raiser)],
            f"case-news:{case.pk}",
            occasion,
            _about(case, news),
            case.get_absolute_url(),
            ability=Ability.READ_LIMITS,
            mail_to=[ability],
        )


def sound(actor: Actor, case: Case) -> None:
    """One alarm stands for as long as the raiser owes a notice or a report."""
    occasion, news, topic = "", None, f"case:{case.pk}"
    if case.needs_report:
        occasion = f"report:{case.correct_by}:{case.reply_by}"
        news = msg("It was not put right or answered in time. The report to the regulator is drafted.")
    elif case.status in ("open", "cured") and not case.noticed_on:
        occasion, news = "notice", msg("Found on {day}. Give written notice.", day=case.opened)
    occasion = f"{occasion}:{len(case.corrections)}"
    duties.clear_alarms(actor, topic, but=occasion)
    if news:
        scopes, link = [case.scope_of(raiser=True)], case.get_absolute_url()
        duties.notify(
            actor, scopes, topic, occasion, _about(case, news), link, alarm=True, ability=ACTORS[case.raised_by]
        )


#: Those that time alone can make late.
WAITING = Q(is_withdrawn=False, closed_on=None, cured_on=None, reported_on=None)
