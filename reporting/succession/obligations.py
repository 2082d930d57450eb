"""The deadlines of meetings, changes of party and liquidations."""

from collections.abc import Iterator
from datetime import date
from functools import partial

from accounts.books import selectors as books
from custody.access.roles import Ability, Side
from custody.core.dates import DAY
from custody.core.messages import Message, msg
from funds.duties.calendar import Owed
from funds.registry import selectors as funds
from funds.registry.models import Mandate
from funds.terms.parts import Period
from reporting.succession import selectors
from reporting.succession.models import Change, Liquidation, Meeting
from reporting.succession.rules import smallness, votes

PLACE = "fund_events"
_FILING = "《运作管理办法》第四十八条"
_AD_HOC = "《信息披露办法》第二十一条"


def _duty(
    matter: Meeting | Change | Liquidation,
    clause: str,
    kind: str,
    party: str,
    title: Message,
    arises: date,
    within: Period | date | None,
    done: date | None,
) -> Owed:
    link, manager = matter.get_absolute_url(), matter.manager_id
    return Owed(kind, matter.subject, party, title, arises, within, clause, link, done, manager, Ability.REPRESENT)


def _of_meeting(meeting: Meeting) -> Iterator[Owed]:
    held, rules = meeting.held_on, funds.terms_of(meeting.mandate)(meeting.held_on).replacement
    title, days = msg("File the resolution of {day} with the regulator", day=held), partial(Period, unit="days")
    yield _duty(meeting, _FILING, "resolution_filing", meeting.files, title, held, days(count=5), meeting.filed_on)
    if since := meeting.in_force_on:
        replaces = meeting.matter in votes.REPLACES
        clause, within = (rules.cited, rules.announce_within) if replaces else (_AD_HOC, days(count=2))
        title = msg("Announce the resolution of {day}", day=held)
        yield _duty(meeting, clause, "resolution_notice", meeting.announces, title, since, within, meeting.announced_on)


def _of_change(change: Change) -> Iterator[Owed]:
    duty = partial(_duty, change, funds.terms_of(change.mandate)(change.arose).replacement.cited)
    stays = Side.MANAGER if change.side == Side.CUSTODIAN else Side.CUSTODIAN
    handed_over = change.handover_on if change.outcome == "handed_over" else None
    if not (handed_over and change.is_to_interim):
        elected = change.meeting.held_on if change.meeting and change.is_elected else None
        title = msg("{subject}: {news}", subject=change.title, news=msg("have the holders elect a successor"))
        yield duty("election", stays, title, change.arose, change.elect_by, elected)
    if change.handover_on:
        title = msg("{subject}: {news}", subject=change.title, news=msg("agree the assets and hand over"))
        eve = change.handover_on - DAY
        yield duty("handover", Side.CUSTODIAN, title, eve, change.handover_on, handed_over)
    if handed_over:
        title = msg("{subject}: {news}", subject=change.title, news=msg("have the assets audited, announce and file"))
        yield duty("handover_audit", change.side, title, handed_over, None, change.audited_on)


def _of_liquidation(case: Liquidation) -> Iterator[Owed]:
    rules, ended = funds.terms_of(case.mandate)(case.ended).liquidation, case.ended
    duty, group = partial(_duty, case, rules.cited), Period(count=rules.group_days)
    yield duty("liquidation_group", Side.MANAGER, msg("Form the liquidation group"), ended, group, case.formed_on)
    if case.formed_on:
        title = msg("Finish the liquidation and pay the holders")
        yield duty("liquidation", Side.MANAGER, title, case.formed_on, case.finish_by, case.paid_out_on)
    if case.filed_on:
        title, within = msg("Publish the liquidation report"), Period(count=rules.publish_days)
        yield duty("liquidation_notice", Side.MANAGER, title, case.filed_on, within, case.published_on)
    if case.paid_out_on:
        title = msg("Close the fund's accounts and its books")
        yield duty("winding_up", Side.CUSTODIAN, title, case.paid_out_on, None, case.mandate.fund.liquidated)


def _for_smallness(mandate: Mandate) -> Iterator[Owed]:
    link, fund = mandate.url(PLACE), mandate.fund
    duty = partial(Owed, party=Side.MANAGER, within=None, link=link, ability=Ability.REPRESENT)
    voted = mandate.meetings.filter(matter__in=votes.REMEDIES, status__in=("passed", "rejected")).order_by("held_on")
    for run in smallness.runs(selectors.sizes(mandate)):
        if len(run) >= smallness.REPORT_AFTER and (arises := run[smallness.REPORT_AFTER - 1].date) >= mandate.start:
            since, what = run[0].date, msg("Have the holders vote on the plan")
            title = msg(
                "Too small for {count} working days from {day}: {what}",
                count=smallness.REPORT_AFTER,
                day=since,
                what=what,
            )
            done = voted.filter(held_on__gte=since).values_list("held_on", flat=True).first() or fund.ended
            yield duty("size_meeting", str(since), title=title, arises=arises, clause=smallness.CLAUSE, done_on=done)
    if day := failed_as_sponsored(mandate):
        title = msg("End the fund contract: a sponsored fund below 200 million yuan after three years")
        clause = smallness.SPONSORED_CLAUSE
        yield duty("sponsored_end", str(day), title=title, arises=day, clause=clause, done_on=fund.ended)


def failed_as_sponsored(mandate: Mandate) -> date | None:
    """Its third anniversary, if the books show it too small on that day."""
    day = selectors.third_birthday(mandate)
    if day is None or not mandate.start <= day <= books.closed_through(book := books.book_of(mandate)):
        return None
    then = books.days(book).filter(date__lte=day).last()
    return day if then and then.state.net_assets < smallness.LEAST_SPONSORED_ASSETS else None


def owed(mandate: Mandate) -> Iterator[Owed]:
    for meeting in mandate.meetings.filter(status="passed"):
        yield from _of_meeting(meeting)
    for change in mandate.changes.exclude(outcome__in=("withdrawn", "lapsed")):
        yield from _of_change(change)
    for case in Liquidation.objects.filter(mandate=mandate):
        yield from _of_liquidation(case)
    yield from _for_smallness(mandate)


def called_off(mandate: Mandate) -> Iterator[tuple[str, date]]:
    dates = mandate.meetings.values_list("record_date", flat=True)
    return (("meeting", day) for day in dates.difference(dates.exclude(status="cancelled")))
