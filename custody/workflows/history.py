"""What has been done to a record."""

from collections.abc import Iterable, Iterator
from typing import Any

from django.utils.translation import gettext as _

from custody.audit.models import Event
from custody.core.digests import digest
from custody.core.messages import Message, msg
from custody.portal.grid import Column, Grid
from custody.portal.values import text
from custody.workflows.models import Taken


def _facts(taken: Taken) -> list[tuple[str, str]]:
    """What the step that made a record stated is the record itself, whose page decides who sees which part."""
    stated = () if getattr(taken, "is_origin", False) else taken.shown.facts
    return [(str(label), text(value)) for label, value in stated]


def _details(taken: Taken) -> str:
    return "\n".join(f"{label}: {value}" for label, value in _facts(taken))


def grid(steps: Iterable[Taken]) -> Grid:
    columns = [
        Column(_("Time"), "at", style="tight"),
        Column(_("Step"), "shown.title"),
        Column(_("Details"), _details, style="prose"),
        Column(_("Maker"), "maker"),
        Column(_("Checker"), lambda taken: taken.approval and taken.approval.checker),
    ]
    return Grid(_("History"), columns, list(steps)[::-1])


def data(steps: Iterable[Taken]) -> list[dict[str, Any]]:
    return [
        {
            "step": taken.step,
            "at": taken.at,
            "maker": taken.maker.username,
            "facts": list(map(list, _facts(taken))),
        }
        for taken in steps
    ]


def digest_of(taken: Taken) -> str:
    """Stored trails depend on this form, so it must never change."""
    return digest([taken.workflow, taken.target, taken.step, taken.payload, taken.preview, taken.maker_id])


def verify() -> Iterator[Message]:
    recorded = set(Event.objects.filter(data__has_key="taken").values_list("data__taken", "data__digest"))
    stored = {(taken.pk, digest_of(taken)) for taken in Taken.objects.iterator()}
    for number in sorted({pk for pk, _digest in recorded ^ stored}):
        yield msg("Step {number} is not the one in the audit trail.", number=number)
