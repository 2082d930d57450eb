"""From each day's breaches to cases: one for each test and subject, however many days it lasts."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from custody.core.digests import jsonable
from reporting.supervision.rules import notes
from reporting.supervision.rules.results import BREACH, NO_DATA, Heading, Result, Row

#: A test, and a subject's key.
Identity = tuple[str, str]
_EVERY_SUBJECT = "*"


def _strictness(found: tuple[Heading, Row]) -> tuple[object, ...]:
    heading, row = found
    return heading.headroom(row) or 0, heading.is_law, heading.item is None


def findings(results: Iterable[Result]) -> dict[str, Any]:
    """What the cases need of a day, in its stored form. Of limits that state the same test, the stricter binds."""
    breaches: dict[Identity, list[tuple[Heading, Row]]] = {}
    undecided = set()
    for result in results:
        for row in result.rows:
            if row.status == BREACH:
                breaches.setdefault((result.heading.test, row.key), []).append((result.heading, row))
            elif row.status == NO_DATA:
                unplaced = {notes.WAITING, notes.NO_BASE, "issuer"}.intersection(row.notes)
                undecided.add((result.heading.test, _EVERY_SUBJECT if unplaced else row.key))
    return jsonable({"breaches": [_finding(each) for each in breaches.values()], "undecided": sorted(undecided)})


def _finding(stated: Sequence[tuple[Heading, Row]]) -> dict[str, Any]:
    heading, row = min(stated, key=_strictness)
    causes = [row.cause for _, row in stated if row.cause]
    clauses = (clause for each, _ in stated for clause in (each.clause, *each.articles))
    return {
        "test": heading.test,
        "key": row.key,
        "subject": row.subject,
        "limit": heading.key,
        "item": heading.item,
        "title": heading.name.to_json(),
        "clause": "；".join(dict.fromkeys([heading.clause, *clauses])),
        "is_deal": heading.check == "deal",
        "is_active": row.cause is not None and row.cause.is_active,
        "is_deepened": any(cause.is_deepened for cause in causes),
        "due": min((cause.due for cause in causes if cause.due), default=None),
        "figures": {
            "bounds": heading.bounds,
            "value": row.value,
            "numerator": row.numerator,
            "denominator": row.denominator,
        },
    }


@dataclass
class Episode:
    opened: date
    #: The finding of its first day.
    first: Mapping[str, Any]
    #: The day on which it was, or became, active.
    active_on: date | None
    #: The last day on which it was seen, and that day's figures.
    seen_on: date
    latest: Mapping[str, Any]
    cured_on: date | None = None

    @property
    def identity(self) -> Identity:
        return self.first["test"], self.first["key"]


def trace(standing: Iterable[Episode], days: Iterable[tuple[date, Mapping[str, Any]]]) -> list[Episode]:
    """Carries those that stand through the days, in order. A day with no data neither cures nor prolongs one.

    A forbidden deal is over when it is done, and no later day cures it.
    """
    episodes = list(standing)
    lasting = {episode.identity: episode for episode in episodes}
    for day, found in days:
        today = {(each["test"], each["key"]): each for each in found["breaches"]}
        undecided = set(map(tuple, found["undecided"]))
        for identity in lasting.keys() - today.keys():
            if undecided.isdisjoint({identity, (identity[0], _EVERY_SUBJECT)}):
                lasting.pop(identity).cured_on = day
        for identity, finding in today.items():
            if episode := lasting.get(identity):
                episode.seen_on, episode.latest = day, finding["figures"]
                episode.active_on = episode.active_on or (day if finding["is_deepened"] else None)
            else:
                episodes.append(Episode(day, finding, day if finding["is_active"] else None, day, finding["figures"]))
                if not finding["is_deal"]:
                    lasting[identity] = episodes[-1]
    return episodes
