"""Who bears the loss from a NAV that was published wrong. The thresholds are in `Review`."""

from collections.abc import Iterator
from typing import Literal

from pydantic import Field

from custody.core.messages import msg
from funds.terms.parts import Clause, Item, Section

SHARED_BY = {"fault": msg("By each side's fault"), "fee_rates": msg("As the management fee is to the custody fee")}
SWITCHES = {
    "dissent_frees_custodian": msg("The manager alone bears a NAV that it published over a dissent"),
    "outside_causes_excused": msg("Neither bears an error from an exchange's data or from force majeure"),
    "manager_advances": msg("The manager pays first, and then claims the custodian's share"),
}
_CLAUSES = dict(zip(SWITCHES, ("dissent_clause", "outside_clause", "clause"), strict=True))
#: For the terms' form: each value's place in the terms, and that of its clause.
PLACES: dict[str, tuple[str, str]] = {
    "error_shared_by": ("liability.shared_by", "liability.clause"),
    **{f"error_{name}": (f"liability.{name}", f"liability.{clause}") for name, clause in _CLAUSES.items()},
}


class Liability(Section):
    """Whatever is agreed, the manager alone bears a day on which the custodian's own figure was right."""

    shared_by: Literal["fault", "fee_rates"] = Field("fault", description="For a day on which both were wrong.")
    dissent_frees_custodian: bool = Field(False, description="Even where the custodian's own figure was wrong too.")
    outside_causes_excused: bool = False
    manager_advances: bool = False
    clause: Clause | None = None
    dissent_clause: Clause | None = None
    information_clause: Clause | None = Field(None, description="For an error from one side's wrong information.")
    outside_clause: Clause | None = None

    def describe(self) -> Iterator[Item]:
        yield Item(msg("Sharing the loss from an error of both sides"), SHARED_BY[self.shared_by], self.clause)
        for name, label in SWITCHES.items():
            if getattr(self, name):
                yield Item(label, msg("Yes"), getattr(self, _CLAUSES[name]))
