"""Papers that one side owes the other: by the terms, by the law, or because it was asked."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from accounts.registration.launch import stated
from custody.access.models import User
from custody.access.roles import Ability, Side
from custody.core.dates import DAY, business_today
from custody.core.deadlines import report_due
from custody.core.messages import Message, msg
from funds.duties.calendar import Owed
from funds.registry import selectors as funds
from funds.registry.models import Mandate
from reporting.periodic.timetable import Timetable
from reporting.succession import selectors
from reporting.succession.models import Ask
from reporting.succession.rules import smallness

PLACE = "fund_papers"
FEE_ACCOUNT = "fee_account"
KINDS = ("aml_papers", "benchmark_data", "website", "size_disclosure", "size_plan", "papers_asked")
_WEBSITE = "《信息披露办法》第十条"


def _owed(mandate: Mandate, kind: str, period: object, title: Message, arises: date) -> Owed:
    link = mandate.url(PLACE)
    return Owed(kind, str(period), Side.MANAGER, title, arises, None, None, link, ability=Ability.FILE_DOCUMENTS)


def _by_terms(mandate: Mandate) -> Iterator[Owed]:
    terms_on, today = funds.terms_of(mandate), business_today()
    if (rules := terms_on(today).deliveries).aml_papers:
        managers = mandate.fund.mandates.filter(side=Side.MANAGER, end__gte=mandate.start, start__lte=mandate.end)
        for manager in managers.filter(start__lte=max(today, mandate.fund.effective)):
            arises = max(manager.start, mandate.start)
            owed = _owed(mandate, "aml_papers", f"M{manager.pk}", Ask.KINDS["aml"], arises)
            yield replace(owed, clause=rules.aml_clause, manager_id=manager.pk)
    if not mandate.fund.is_effective:
        return
    for span in Timetable(mandate).ended("quarterly"):
        if (terms := terms_on(span.last)).deliveries.benchmark_data and (allowed := terms.reports.quarterly).count:
            title = msg("Benchmark data for the report of {period}", period=span)
            due = report_due(funds.calendar(), span.last, allowed.count, allowed.unit, public=True)
            owed = _owed(mandate, "benchmark_data", span, title, span.last)
            yield replace(owed, within=due, clause=terms.deliveries.benchmark_clause)


def _for_the_offering(mandate: Mandate) -> Iterator[Owed]:
    if hasattr(mandate, "application") and (offering := stated(mandate, "offer")):
        title, due = msg("Proof that the contract and the agreement are on our website"), offering["first"] - 3 * DAY
        owed = _owed(mandate, "website", "launch", title, due)
        yield replace(owed, party=Side.CUSTODIAN, within=due, clause=_WEBSITE)


def _for_smallness(mandate: Mandate) -> Iterator[Owed]:
    for run in smallness.runs(selectors.sizes(mandate)):
        since = run[0].date
        for days, kind, title in (
            (smallness.DISCLOSE_AFTER, "size_disclosure", msg("Disclosure in the periodic report")),
            (smallness.REPORT_AFTER, "size_plan", msg("Report and plan for the regulator")),
        ):
            if len(run) >= days and (arises := run[days - 1].date) >= mandate.start:
                title = msg("Too small for {count} working days from {day}: {what}", count=days, day=since, what=title)
                yield replace(_owed(mandate, kind, since, title, arises), clause=smallness.CLAUSE)


def _asked(mandate: Mandate) -> Iterator[Owed]:
    for ask in mandate.asks.order_by("pk"):
        title = msg("{subject}: {news}", subject=Ask.KINDS[ask.kind], news=ask.wanted)
        rules = funds.terms_of(mandate)(ask.asked_on).deliveries
        clause = {"aml": rules.aml_clause, "benchmark": rules.benchmark_clause}.get(ask.kind)
        owed = _owed(mandate, "papers_asked", f"A{ask.pk}", title, ask.asked_on)
        yield replace(owed, party=ask.party, within=ask.due, clause=clause, manager_id=ask.manager_id)


def papers(mandate: Mandate) -> Iterator[Owed]:
    """Sending discharges each, unless the other side sends it back."""
    standing = mandate.paper_deliveries.exclude(status="returned").values_list("kind", "period", "sent_on")
    sent = {(kind, period): day for kind, period, day in standing}
    for source in (_by_terms, _for_the_offering, _for_smallness, _asked):
        for owed in source(mandate):
            yield replace(owed, done_on=sent.get((owed.kind, owed.period)))


def outstanding(user: User, mandate: Mandate) -> dict[str, Owed]:
    """What the user's own side has yet to send, by `kind:period`."""
    own = {each.pk for each in funds.own_mandates(user)}
    return {
        f"{owed.kind}:{owed.period}": owed
        for owed in papers(mandate)
        if owed.party == user.employer.side
        and not owed.done_on
        and (user.is_custodian or manager_of(mandate, owed) in own)
    }


def manager_of(mandate: Mandate, owed: Owed) -> int:
    return owed.manager_id or funds.manager_on(mandate, owed.arises).pk
