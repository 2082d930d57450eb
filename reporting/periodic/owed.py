"""The duties of both sides that reports and disclosures bring."""

from collections.abc import Iterator, Sequence
from datetime import date

from django.db.models import Max, Min, Q
from django.utils import timezone

from accounts.valuation.models import SignOff
from custody.access.roles import Ability, Side
from custody.core.dates import DAY, add_months, days
from custody.core.deadlines import Due, report_due
from custody.core.messages import msg
from funds.duties.calendar import Owed
from funds.duties.selectors import SETTLED
from funds.registry.models import Mandate
from funds.terms.reports import DEADLINES, UPDATES, Update
from reporting.periodic.models import REPORTED, REPORTS, Submission, titled
from reporting.periodic.rules.periods import MONTHS
from reporting.periodic.timetable import Timetable

NAV_PUBLICATION = "nav_publication"
_OWN_KINDS = {"monthly": "custodian_statement", "supervision": "supervision_report", "custodian": "custodian_report"}
#: They make a version of the terms, and change no agreement.
_INTERNAL = ("funds.add_limit", "funds.remove_limit")
_SENDS, _REVIEWS = Ability.SEND_REPORTS, Ability.REVIEW_REPORTS


def owed(mandate: Mandate) -> Iterator[Owed]:
    if not mandate.fund.is_effective:
        return
    timetable, sent = Timetable(mandate), list(mandate.submissions.exclude(status=Submission.Status.WITHDRAWN))
    yield from _managers_reports(timetable, sent)
    yield from _reviews(timetable, sent)
    yield from _own_reports(timetable)
    for kind in UPDATES:
        published = sorted(each.published_on for each in sent if each.kind == kind and each.published_on)
        yield from _regular_updates(timetable, kind, published)
        yield from _updates_after_amendments(timetable, kind, published)
    yield from _navs(timetable)


def _managers_reports(timetable: Timetable, sent: Sequence[Submission]) -> Iterator[Owed]:
    """Monthly statements are owed to the custodian, and the other reports to the public."""
    mandate, by_period = timetable.mandate, {each.period: each for each in sent}
    tab = mandate.url("fund_reports")
    for span in (span for kind in MONTHS for span in timetable.ended(kind)):
        found, name = by_period.get(str(span)), titled(DEADLINES[span.kind], span)
        if span.kind == "monthly":
            kind, title = "monthly_statement", msg("Send: {report}", report=name)
            done = found.first_received_on if found else None
        else:
            kind, title = f"{span.kind}_report", msg("Publish: {report}", report=name)
            done = found.published_on if found else None
        due, clause = timetable.deadline(span.kind, span, done)
        if due and not span.is_excused(mandate.fund.effective):
            link = found.get_absolute_url() if found else tab
            yield Owed(kind, str(span), Side.MANAGER, title, span.last, due, clause, link, done, ability=_SENDS)


def _reviews(timetable: Timetable, sent: Sequence[Submission]) -> Iterator[Owed]:
    for each in sent:
        due, clause = timetable.review(each)
        yield Owed(
            kind=f"{each.kind}_review" if each.period else "disclosure_review",
            period=each.period or f"S{each.pk}",
            party=Side.CUSTODIAN,
            title=msg("Review: {report}", report=each.title),
            arises=each.received_on,
            within=due,
            clause=clause,
            link=each.get_absolute_url(),
            done_on=each.concluded_on,
            manager_id=each.manager_id,
            ability=_REVIEWS,
        )


def _own_reports(timetable: Timetable) -> Iterator[Owed]:
    mandate = timetable.mandate
    drafts, tab = (
        {(each.kind, each.period): each for each in mandate.reports.defer("prose")},
        mandate.url("fund_reports"),
    )
    for kind, span in ((k, span) for k, lengths in REPORTED.items() for n in lengths for span in timetable.ended(n)):
        rules, draft = timetable.terms_on(span.last).reports, drafts.get((kind, str(span)))
        done = draft.first_issued_on if draft else None
        due, clause = timetable.deadline(span.kind if kind == "custodian" else kind, span, done)
        is_owed = rules.custodian_statements if kind == "monthly" else not span.is_excused(mandate.fund.effective)
        if due and is_owed:
            yield Owed(
                kind=_OWN_KINDS[kind],
                period=str(span),
                party=Side.CUSTODIAN,
                title=msg("Issue: {report}", report=titled(REPORTS[kind], span)),
                arises=span.last,
                within=due,
                clause=(kind == "custodian" and rules.custodian_report_clause) or clause,
                link=draft.get_absolute_url() if draft else tab,
                done_on=done,
                ability=_REVIEWS,
            )


def _update(timetable: Timetable, kind: str, period: str, arises: date, due: Due, done: date | None) -> Owed:
    title, link = msg("Publish: {report}", report=UPDATES[kind]), timetable.mandate.url("fund_reports")
    clause = getattr(timetable.terms_on(arises).reports, kind).clause
    return Owed(f"{kind}_update", period, Side.MANAGER, title, arises, due, clause, link, done, ability=_SENDS)


def _regular_updates(timetable: Timetable, kind: str, published: Sequence[date]) -> Iterator[Owed]:
    """With days of grace, cut-offs step from the effective date. Without, each update starts the months afresh."""
    since = timetable.mandate.fund.effective
    while since < timetable.last:
        rule: Update = getattr(timetable.terms_on(min(add_months(since, 12), timetable.last)).reports, kind)
        cut_off = add_months(since, rule.every_months or 12)
        done = next((day for day in published if day > (cut_off - DAY if rule.grace_days else since)), None)
        arises = cut_off if rule.grace_days else min(add_months(cut_off, -1), done or date.max)
        due = report_due(timetable.calendar, cut_off, rule.grace_days or 0, "days", public=True)
        if rule.every_months and arises <= timetable.last and due.date >= timetable.first:
            yield _update(timetable, kind, str(cut_off), arises, due, done)
        since = cut_off if rule.grace_days else min(cut_off, done or date.max)


def _updates_after_amendments(timetable: Timetable, kind: str, published: Sequence[date]) -> Iterator[Owed]:
    """Each amendment is taken to be a material change. The duty can be waived for one that is not."""
    amendments = timetable.mandate.versions.filter(effective__range=(timetable.mandate.start, timetable.last))
    amendments = amendments.exclude(approval__action__in=_INTERNAL)
    for number, effective, recorded in amendments.values_list("number", "effective", "approval__decided_at"):
        rule: Update = getattr(timetable.terms_on(effective).reports, kind)
        known = min(effective, timezone.localdate(recorded)) if recorded else effective
        due = report_due(timetable.calendar, effective, rule.change_days, "working_days", public=True)
        yield _update(timetable, kind, f"V{number}", effective, due, next((d for d in published if d >= known), None))


def _navs(timetable: Timetable) -> Iterator[Owed]:
    """One for each open day and half-year's end, met by the sign-off that frees the NAV for publication.

    They are final once settled, so only the days since the first that is not are gone over.
    """
    mandate, calendar = timetable.mandate, timetable.calendar
    raised = mandate.duties.filter(kind=NAV_PUBLICATION)
    known = raised.aggregate(open=Min("arises", filter=~SETTLED & Q(is_lapsed=False)), last=Max("arises"))
    if not (known["open"] or timetable.terms_on(timetable.last).reports.nav_publication_days):
        return
    first = known["open"] or (known["last"] + DAY if known["last"] else timetable.first)
    settled = set(raised.filter(SETTLED, arises__gte=first).values_list("arises", flat=True))
    sign_offs = SignOff.objects.filter(comparison__review__book__mandate=mandate, comparison__review__date__gte=first)
    signed = dict(sign_offs.order_by("-pk").values_list("comparison__review__date", "approval__decided_at"))
    link = mandate.url("reviews")
    for day in days(first, timetable.last):
        rules = timetable.terms_on(day).reports
        is_published = calendar.is_working_day(day) or f"{day:%m-%d}" in ("06-30", "12-31")
        if rules.nav_publication_days and is_published and day not in settled:
            yield Owed(
                kind=NAV_PUBLICATION,
                period=str(day),
                party=Side.MANAGER,
                title=msg("Have the NAV of {day} reviewed for publication", day=day),
                arises=day,
                within=report_due(calendar, day, rules.nav_publication_days, "working_days", public=True),
                clause=rules.nav_publication_clause,
                link=link,
                done_on=timezone.localdate(signed[day]) if day in signed else None,
                ability=Ability.SEND_FILES,
            )
