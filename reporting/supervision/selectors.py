"""Reading results and cases, and who may see which."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any, TypeVar

from django.db.models import Q, QuerySet
from django.db.models.fields.json import KeyTransform

from accounts.books import selectors as books
from accounts.valuation.selectors import visible_days
from custody.access.actors import Actor
from custody.access.models import User
from custody.access.roles import Ability, Side
from custody.core.dates import DAY
from custody.core.messages import Refusal, msg
from funds.registry.models import Mandate
from funds.registry.selectors import party_to
from reporting.supervision import pools
from reporting.supervision.models import FUND, MANAGER, Assessment, Case, Consent, Letter, NameList
from reporting.supervision.rules.results import Result, Row

E = TypeVar("E", NameList, Consent)
_HISTORY = 366 * DAY
_ENDED = Q(cured_on__isnull=False) | Q(is_incident=True, closed_on__isnull=False)
#: `Case.status`, for the database.
IN_STATUS = {
    "open": Q(~_ENDED, is_withdrawn=False),
    "cured": Q(_ENDED, is_withdrawn=False, closed_on=None),
    "closed": Q(_ENDED, is_withdrawn=False, closed_on__isnull=False),
    "withdrawn": Q(is_withdrawn=True),
}


@dataclass(frozen=True)
class Checked:
    """A day's results, in the order of the terms."""

    date: date
    results: list[Result]
    #: By code: name, quantity and value.
    positions: dict[str, list[str]]
    #: Something has changed since, and the day waits to be checked again.
    is_stale: bool


def checked_days(actor: Actor, mandate: Mandate) -> QuerySet[Any]:
    """A ratio gives the custodian's NAV away, so a manager sees a day's only after sending its own."""
    return visible_days(actor, books.book_of(mandate)).values_list("date", flat=True)


def last_checked(actor: Actor, mandate: Mandate, day: date | None = None) -> date:
    """The given day if the actor may see it, or by default the last that they may."""
    days = checked_days(actor, mandate)
    if found := (days.filter(date=day) if day else days).last():
        return found
    if isinstance(actor, User) and not actor.is_custodian:
        raise Refusal(msg("A day's limits are shown once it has closed and your valuation table for it is in."))
    if day:
        raise Refusal(msg("{day} is not a closed valuation day of {code}.", day=day, code=mandate.fund.code))
    raise Refusal(msg("No day is closed yet."))


def checked(actor: Actor, mandate: Mandate, day: date | None = None) -> Checked:
    found = last_checked(actor, mandate, day)
    stages = {each.across: each for each in mandate.assessments.filter(date=found)}
    own, pooled = stages[FUND], stages.get(MANAGER)
    placed = own.placed_results()
    if pooled and _is_settled(pooled):
        placed |= pooled.placed_results()
    return Checked(
        found, [r for _, r in sorted(placed.values(), key=lambda each: each[0])], own.positions, own.is_stale
    )


def _is_settled(pooled: Assessment) -> bool:
    custodian = pooled.mandate.organisation_id
    others = Assessment.objects.filter(across=MANAGER, manager=pooled.manager_id, mandate__organisation=custodian)
    is_stale = others.filter(date=pooled.date, is_stale=True).exists()
    return not is_stale and pools.is_complete(custodian, pooled.manager_id, pooled.date)


def history(actor: Actor, mandate: Mandate, limit: str, key: str, last: date) -> list[tuple[date, Result, Row]]:
    """One subject of a limit, over the year to a day."""
    days = checked_days(actor, mandate).filter(date__range=(last - _HISTORY, last))
    stored = mandate.assessments.filter(date__in=days, results__has_key=limit).order_by("date", "across")
    found = {}
    for day, (_, data) in stored.values_list("date", KeyTransform(limit, "results")):
        result = Result.from_json([data[0], [row for row in data[1] if row[1] == key]])
        if result.rows and result.rows[0].value is not None:
            found[day] = (day, result, result.rows[0])
    return list(found.values())


def latest_counts(mandates: Iterable[Mandate], last_days: dict[int, date]) -> dict[int, Counter[str]]:
    """For each fund's last closed day. Limits across funds that still wait count as one with no data."""
    rows = Assessment.objects.filter(mandate__in=mandates, date__in=set(last_days.values()))
    found: dict[int, Counter[str]] = defaultdict(Counter)
    for mandate, day, counts, is_stale in rows.values_list("mandate", "date", "counts", "is_stale"):
        if last_days.get(mandate) == day:
            for status, count in ({"no_data": 1} if is_stale else counts).items():
                found[mandate][status] += count
    return dict(found)


def _ours(user: User) -> Q:
    return party_to(user) if user.can(Ability.READ_LIMITS) else Q(pk__in=[])


def visible_cases(user: User, model: type[Case] = Case) -> QuerySet[Any]:
    """The other side learns of a case by its notice."""
    found = model.objects.filter(_ours(user), Q(raised_by=user.employer.side) | Q(noticed_on__isnull=False))
    return found.select_related("mandate__fund", "mandate__organisation")


def is_raiser(user: User, case: Case) -> bool:
    return user.employer.side == case.raised_by


def visible_letters(user: User, case: Case) -> QuerySet[Letter]:
    letters = case.letters.select_related("document", "enclosure").order_by("pk")
    return letters if is_raiser(user, case) else letters.exclude(kind=Letter.Kind.REPORT)


def visible_exchanges(user: User, model: type[E]) -> QuerySet[E]:
    return model.objects.filter(_ours(user)).select_related("mandate__fund", "mandate__organisation")


def live_cases(user: User) -> QuerySet[Case]:
    """Those that are not cured, and those that were cured before any notice and are not yet concluded."""
    unfinished = Q(cured_on=None) | Q(noticed_on=None)
    return visible_cases(user).filter(unfinished, is_withdrawn=False, closed_on=None)


def breaches(mandate: Mandate) -> QuerySet[Case]:
    """What the custodian has found, in order, less what a replay has shown not to have been."""
    found = mandate.cases.filter(raised_by=Side.CUSTODIAN, is_withdrawn=False)
    return found.select_related("mandate__fund").order_by("opened", "pk")


def cases_between(mandate: Mandate, first: date, last: date) -> list[Case]:
    """The breaches that stood on any of these days."""
    found = breaches(mandate).filter(opened__lte=last).prefetch_related("letters")
    return [case for case in found if not case.ended_on or case.ended_on >= first]


def coverage(mandate: Mandate, first: date, last: date) -> dict[str, int]:
    """How many of these closed days were checked, how many wait to be, and on how many some limit had no data."""
    days = books.days(books.book_of(mandate)).filter(date__range=(first, last)).values("date")
    rows = list(mandate.assessments.filter(date__in=days).values_list("date", "across", "is_stale", "counts"))
    waiting = {day for day, across, is_stale, _ in rows if is_stale and across == FUND}
    lacking = {day for day, _, is_stale, counts in rows if is_stale or "no_data" in counts} - waiting
    return {"checked": len({row[0] for row in rows} - waiting), "waiting": len(waiting), "no_data": len(lacking)}


def figure(figures: dict[str, Any], name: str) -> Decimal | None:
    return None if figures.get(name) is None else Decimal(figures[name])


def case_data(case: Case) -> dict[str, Any]:
    """As commands and the API give it."""
    return {
        "item": case.item or None,
        "subject": case.subject or None,
        "opened": case.opened,
        "kind": case.kind,
        "cure_by": case.cure_by,
        "cured": case.ended_on,
        "id": case.pk,
        "fund": case.mandate.fund.code,
        "title": str(case.title),
        "clause": case.clause or None,
        "status": case.status,
        "value": case.first.get("figures", {}).get("value"),
    }
