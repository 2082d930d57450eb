"""Keeping the matches of one source: a match stands until one of its items changes, or a person undoes it."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from django.db.models import Q

from accounts.reconciliation.comparisons.base import Comparison
from accounts.reconciliation.models import Break, Match, item_to_json
from accounts.reconciliation.rules import matching
from accounts.reconciliation.rules.matching import OURS, THEIRS, Item, Outcome, Pairing

_SIDES = (OURS, THEIRS)


class Result(NamedTuple):
    standing: list[Match]
    made: list[Match]
    voided: list[Match]
    outcome: Outcome

    @property
    def unmatched(self) -> list[list[Item]]:
        return [[*self.outcome.left[side], *(pair[side] for pair in self.outcome.differing)] for side in _SIDES]


def build(own: Mapping[str, Any], pairing: Pairing) -> Match:
    dates = [item.date for item in (*pairing.ours, *pairing.theirs)]
    return Match(
        **own,
        rule=pairing.rule,
        first=min(dates),
        last=max(dates),
        ours=list(map(item_to_json, pairing.ours)),
        theirs=[int(item.key) for item in pairing.theirs],
    )


def is_intact(comparison: Comparison, sides: Sequence[Iterable[Item]]) -> bool:
    """Whether both sides still have these items. Those from before the days under comparison have not changed."""
    return all(i.key in comparison.items[side] or i.date < comparison.first for side in _SIDES for i in sides[side])


def _holds(comparison: Comparison, match: Match) -> bool:
    if match.first < comparison.first:
        return is_intact(comparison, (match.our_items, ()))
    return all(comparison.items[side].keys() >= keys for side, keys in enumerate(match.keys))


def update(comparison: Comparison, accepted: Sequence[Break]) -> Result:
    """The items of an accepted break are set aside, like those of a match."""
    stored = Match.objects.filter(Q(is_void=False) | Q(is_rejected=True), **comparison.own, last__gte=comparison.first)
    standing: list[Match] = []
    voided: list[Match] = []
    rejected = set()
    for match in stored.order_by("pk"):
        if match.is_rejected:
            rejected.add(match.keys)
        else:
            (standing if _holds(comparison, match) else voided).append(match)
    Match.objects.filter(pk__in=[match.pk for match in voided]).update(is_void=True)
    free = []
    for side in _SIDES:
        taken = {key for match in standing for key in match.keys[side]}
        taken |= {item.key for each in accepted for item in each.side(side)}
        free.append([item for key, item in comparison.items[side].items() if key not in taken])
    outcome, made = matching.match(*free), []
    for pairing in outcome.pairings:
        if (match := build(comparison.own, pairing)).keys in rejected:
            outcome.left[OURS].extend(pairing.ours)
            outcome.left[THEIRS].extend(pairing.theirs)
        else:
            made.append(match)
    comparison.matched(Match.objects.bulk_create(made, batch_size=2000))
    return Result([*standing, *made], made, voided, outcome)
