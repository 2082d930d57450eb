"""The reconciliation, in a fund's export."""

from collections.abc import Iterator

from accounts.reconciliation.api import ROW
from accounts.reconciliation.models import Advice, Break, Match
from accounts.reconciliation.steps import BREAKS, MATCHES
from funds.archive.export import Part, steps, table
from funds.registry.models import Mandate


def parts(mandate: Mandate) -> Iterator[Part]:
    rows, matches, breaks = (model._default_manager.filter(mandate=mandate) for model in (Advice, Match, Break))
    yield table("reconciliation/rows", rows, "feed", *ROW, "source__stored__sha256", "superseded")
    yield table("reconciliation/matches", matches, "id", "feed", "rule", "first", "last", "ours", "theirs", "is_void")
    figures = ("feed", "kind", "date", "through", "message", "ours", "theirs")
    course = ("status", "owner__username", "explanation", "opened_on", "escalated_on", "closed_on", "match")
    yield table("reconciliation/breaks", breaks, "id", *figures, *course)
    yield steps(BREAKS.name, breaks)
    yield steps(MATCHES.name, matches)
