"""Distributions in a fund's export, and in `custody verify`."""

from collections.abc import Iterator

from custody.audit import seals
from custody.core.messages import Message, msg
from funds.archive import export
from funds.registry.models import Mandate
from reporting.distributions.changing import EVENT
from reporting.distributions.models import Distribution, Part


def parts(mandate: Mandate) -> Iterator[export.Part]:
    plans, classes = mandate.distributions.all(), Part.objects.filter(distribution__mandate=mandate)
    dates = ("base_date", "record_date", "ex_date", "pay_date", "priced_on", "reviewed_on", "announced_on")
    yield export.table("distributions", plans, "id", "status", *dates, "allotted_on", "units_from")
    figures = ("per_unit", "stated_profit", "cash", "reinvested", "units")
    yield export.table("distribution_classes", classes, "distribution", "share_class", *figures)
    yield export.steps("distributions", plans)


def verify() -> Iterator[Message]:
    for pk in seals.broken(EVENT, {each: each.parts.all() for each in Distribution.objects.prefetch_related("parts")}):
        yield msg("Distribution {number} is not the one in the audit trail.", number=pk)
