"""The matters in a fund's export."""

from collections.abc import Iterator

from funds.archive.export import Part, steps, table
from funds.registry.models import Mandate
from reporting.succession.workflows import changes, deliveries, liquidations, meetings


def parts(mandate: Mandate) -> Iterator[Part]:
    yield table("parties", mandate.fund.mandates.all(), "side", "organisation__name", "start", "end")
    yield table("papers_asked", mandate.asks.all(), "id", "party", "kind", "wanted", "asked_on", "due")
    for workflow in (meetings.MEETINGS, changes.CHANGES, liquidations.LIQUIDATIONS, deliveries.DELIVERIES):
        rows = workflow.model.objects.filter(mandate=mandate)
        stored = [field.attname for field in rows.model._meta.concrete_fields]
        yield table(workflow.name.replace("-", "_"), rows, *stored)
        yield steps(workflow.name, rows)
