"""A term deposit's papers: its agreement, its certificate and its quarterly statements."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from accounts.books import cash
from accounts.books import selectors as books
from accounts.books.models import Placement
from accounts.payments import dues
from accounts.payments.models import DepositRecord
from accounts.payments.rules import timing
from custody.access.roles import Ability
from custody.core.dates import DAY, add_months, business_today
from custody.core.digests import digest
from custody.core.messages import msg
from funds.duties.calendar import Owed
from funds.registry import selectors as funds
from funds.registry.models import Mandate
from funds.terms.payments import Deposits

STAGES = {
    "running": msg("Not yet matured"),
    "matured": msg("Matured: its money is not yet confirmed"),
    "repaid": msg("Repaid with its interest"),
}


class Deposit(NamedTuple):
    row: Placement
    rule: Deposits
    #: The latest of each kind, and of each quarter.
    records: dict[str, DepositRecord]

    @property
    def quarters(self) -> dict[str, date]:
        """Those that have ended while it ran, if it is long enough to have statements."""
        row, found = self.row, {}
        if row.maturity_date > add_months(row.start_date, self.rule.statement_over_months):
            first = date(row.start_date.year, (row.start_date.month - 1) // 3 * 3 + 1, 1)
            while (ends := add_months(first, 3) - DAY) < min(row.maturity_date, business_today()):
                found[f"{ends.year}Q{ends.month // 3}"], first = ends, ends + DAY
        return found


def of(mandate: Mandate) -> list[Deposit]:
    rows = list(Placement.objects.current().filter(book__mandate=mandate, type="deposit").order_by("start_date", "pk"))
    if not rows:
        return []
    terms_on = funds.terms_of(mandate)
    found = {row.reference: Deposit(row, terms_on(row.start_date).payments.deposits, {}) for row in rows}
    for record in (
        mandate.deposit_records.filter(reference__in=found).select_related("document", "paper").order_by("pk")
    ):
        found[record.reference].records[record.what] = record
    return list(found.values())


def stages(mandate: Mandate, found: Sequence[Deposit]) -> dict[str, str]:
    """By reference, one of `STAGES`."""
    book, today = books.book_of(mandate), business_today()
    items = cash.named(book, [each.row.reference for each in found]).values()
    return {
        each.item.reference: "repaid" if not each.unpaid else "running" if today < each.item.date else "matured"
        for each in dues.standings(book, (item for item in items if item.kind == cash.MATURITY))
    }


def short_name(row: Placement) -> str:
    """Names it for good, within the length of a duty's period. Its row's id would change with a correction."""
    return row.reference if len(row.reference) <= 32 else digest(row.reference)[:32]


def owed(mandate: Mandate) -> Iterator[Owed]:
    """The deposit bank owes them, and the manager answers for that. A certificate is not chased after maturity."""
    today, link = business_today(), mandate.url("deposits")
    for deposit in of(mandate):
        row, rule, records = deposit
        name = short_name(row)
        certificate = records.get(DepositRecord.CERTIFICATE)
        if row.start_date <= today and (certificate or today < row.maturity_date):
            yield Owed(
                kind="deposit_certificate",
                period=name,
                party="manager",
                title=msg("Deliver the certificate of the deposit {name}", name=row.reference),
                arises=row.start_date,
                within=None,
                clause=rule.clause,
                link=link,
                done_on=certificate.day if certificate else None,
                ability=Ability.SEND_INSTRUCTIONS,
            )
        for quarter, ends in deposit.quarters.items():
            statement, allowed = records.get(quarter), rule.statement_days
            yield Owed(
                kind="deposit_statement",
                period=f"{quarter} {name}",
                party="manager",
                title=msg(
                    "The bank's statement of the deposit {name} for {period}", name=row.reference, period=quarter
                ),
                arises=ends,
                within=None if allowed is None else timing.working_days_after(funds.calendar(), ends, allowed),
                clause=rule.clause,
                link=link,
                done_on=statement.day if statement and statement.balance == row.principal else None,
                ability=Ability.SEND_INSTRUCTIONS,
            )
