"""Supervision's duties: lists, answers, attestations, and a noticed case's reply and cure."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from custody.access.roles import Ability, Side
from custody.core.dates import DAY, add_months, business_today
from custody.core.messages import msg
from funds.duties.calendar import Owed
from funds.registry import selectors as funds
from funds.registry.models import Mandate
from funds.terms.limits.schema import Supervision
from funds.terms.limits.words import LISTS
from funds.terms.parts import Period, joined
from reporting.supervision.cases import ACTORS, other_side
from reporting.supervision.models import Exchange

_TO_ATTEST = Period(count=10)


def _period_ends(mandate: Mandate, months: int) -> Iterator[date]:
    """Of calendar periods, from the one that the mandate starts in to the last that has ended."""
    start = mandate.start.replace(month=mandate.start.month - (mandate.start.month - 1) % months, day=1)
    while start <= min(mandate.end, mandate.fund.ended or date.max):
        start = add_months(start, months)
        if start > business_today():
            return
        yield start - DAY


def attestation_periods(mandate: Mandate) -> list[date]:
    months = funds.terms_today(mandate).supervision.attest_months
    return list(_period_ends(mandate, months)) if mandate.fund.is_effective else []


def owed(mandate: Mandate) -> Iterator[Owed]:
    terms = funds.terms_today(mandate).supervision
    yield from _answers(mandate, terms)
    yield from _of_cases(mandate, terms)
    if mandate.fund.is_effective:
        yield from _lists(mandate, terms)
        done, link = dict(mandate.attestations.values_list("period_end", "attested_on")), mandate.url("rulebook")
        for end in _period_ends(mandate, terms.attest_months):
            title, who = msg("Attest the manual checks"), {"done_on": done.get(end), "ability": Ability.SUPERVISE}
            yield Owed("attestation", f"{end:%Y-%m}", Side.CUSTODIAN, title, end, _TO_ATTEST, None, link, **who)  # type: ignore[arg-type]


def _lists(mandate: Mandate, terms: Supervision) -> Iterator[Owed]:
    kept = mandate.namelists.exclude(status=Exchange.Status.REFUSED).order_by("sent_on")
    sent, link = list(kept.values_list("kind", "side", "sent_on")), mandate.url("lists")

    def duty(name: str, period: str, kind: Any, side: str, arises: date, due: Any, since: date) -> Owed:
        done = next((day for each, by, day in sent if (each, by) == (kind, side) and day >= since), None)
        title = msg("Send the list: {name}", name=LISTS[kind])
        return Owed(name, period, side, title, arises, due, terms.lists_clause, link, done, ability=ACTORS[side])

    for kind in terms.lists_owed:
        is_mutual = kind == "related_parties"
        for side in Side.values if is_mutual else [Side.MANAGER]:
            due = terms.lists_within if is_mutual else None
            yield duty("first_list", f"{kind}:{side}", kind, side, mandate.start, due, date.min)
    months = terms.list_update_months
    for end in _period_ends(mandate, months) if months else ():
        since = add_months(end + DAY, -(months or 0))
        yield duty("list_update", f"{end:%Y-%m}", "counterparties", Side.MANAGER, end, None, since)


def _answers(mandate: Mandate, terms: Supervision) -> Iterator[Owed]:
    asked: list[tuple[str, Any, Period | None]] = [
        *(("list_acknowledgement", each, terms.lists_within) for each in mandate.namelists.defer("entries")),
        *(("prior_review", each, terms.consent_within) for each in mandate.consents.all()),
    ]
    for kind, each, within in asked:
        side = other_side(each.side)
        yield Owed(
            kind,
            f"#{each.pk}",
            side,
            msg("Answer: {name}", name=each.title),
            each.sent_on,
            within,
            terms.lists_clause if kind == "list_acknowledgement" else None,
            each.get_absolute_url(),
            each.answered_on,
            each.manager_id,
            ability=ACTORS[side],
        )


def _of_cases(mandate: Mandate, terms: Supervision) -> Iterator[Owed]:
    """Duties are seen by both sides, so a case has none before its notice."""
    for case in mandate.cases.exclude(noticed_on=None).filter(is_withdrawn=False):
        assert case.noticed_on
        side, about = other_side(case.raised_by), joined(case.title, case.subject)
        clause = terms.notice_clause if case.raised_by == Side.CUSTODIAN else terms.check_clause
        asked = [("notice_reply", msg("Reply to the notice: {case}", case=about), case.reply_by, case.replied_on)]
        if case.correct_by:
            asked.append(("breach_cure", msg("Put right: {case}", case=about), case.correct_by, case.ended_on))
        for kind, title, due, done in asked:
            if done or not case.closed_on:
                link, who = case.get_absolute_url(), case.manager_id
                yield Owed(
                    kind, f"#{case.pk}", side, title, case.noticed_on, due, clause, link, done, who, ACTORS[side]
                )
