"""The duties that an error brings, and its part in a fund's export and in `custody verify`."""

from collections.abc import Iterator
from datetime import date

from custody.access.roles import Ability, Side
from custody.audit import seals
from custody.core.messages import Message, msg
from funds.archive import export
from funds.duties.calendar import Owed
from funds.registry import selectors as funds
from funds.registry.models import Mandate
from funds.terms import Clause
from funds.terms.parts import Period
from reporting.naverrors import rules, selectors
from reporting.naverrors.models import NavError
from reporting.naverrors.steps import CUSTODIANS, EVENT, MANAGERS, PAGE

#: The law's time for an ad hoc announcement.
_TO_ANNOUNCE = Period(count=2, unit="days")


def owed(mandate: Mandate) -> Iterator[Owed]:
    errors = list(selectors.standing(mandate))
    for each in errors:
        yield from _of_error(each)
    for first, since in dict(selectors.changed_since_signing(mandate)).items():
        title = msg("Record the error in the NAV that was confirmed for {day}", day=first)
        done = min((max(each.found_on, since) for each in errors if each.first <= first <= each.last), default=None)
        clause, link = funds.terms_of(mandate)(first).review.error_clause, mandate.url(PAGE)
        yield Owed(
            "nav_error_record", str(first), Side.CUSTODIAN, title, since, None, clause, link, done, ability=CUSTODIANS
        )


def _of_error(found: NavError) -> Iterator[Owed]:
    terms, grade = funds.terms_of(found.mandate)(found.first), rules.gravest(selectors.shown(found))

    def duty(
        kind: str, title: Message, ability: Ability, clause: Clause | None, arises: date, done: date | None
    ) -> Owed:
        side, within = (
            Side.CUSTODIAN if ability == CUSTODIANS else Side.MANAGER,
            _TO_ANNOUNCE if kind == "announce" else None,
        )
        named = f"nav_error_{kind}", found.reference, side, msg("{subject}: {news}", subject=found.title, news=title)
        return Owed(*named, arises, within, clause, found.get_absolute_url(), done, found.manager_id, ability)

    sizes, sharing, since = terms.review.error_clause, terms.liability.clause, found.found_on
    yield duty("assess", msg("Assess the loss"), CUSTODIANS, sharing, since, found.assessed_on)
    if grade:
        yield duty("report", msg("Report it to the regulator"), MANAGERS, sizes, since, found.reported_on)
    if grade == "announce":
        yield duty("announce", msg("Announce it"), MANAGERS, sizes, since, found.announced_on)
    if found.assessed_on:
        yield duty(
            "settle", msg("Agree the loss and make it good"), MANAGERS, sharing, found.assessed_on, found.settled_on
        )


def parts(mandate: Mandate) -> Iterator[export.Part]:
    errors = mandate.nav_errors.all()
    dates = ("first", "last", "found_on", "assessed_on", "agreed_on", "reported_on", "announced_on", "settled_on")
    yield export.table("nav_errors", errors, "id", "status", *dates, "origin", "cause", "custodian_share", "assessment")
    yield export.steps("nav-errors", errors)


def verify() -> Iterator[Message]:
    for pk in seals.broken(EVENT, dict.fromkeys(NavError.objects.all(), ())):
        yield msg("Valuation error E{number} is not the one in the audit trail.", number=pk)
