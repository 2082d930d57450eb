"""A money fund's daily duties. They are final once settled, so only the days since the first open one are gone over."""

from collections.abc import Iterator
from datetime import date

from django.db.models import Max, Min, Q
from django.utils import timezone

from accounts.books import selectors as books
from accounts.money import selectors
from accounts.money.rules.notices import notice_of
from accounts.valuation.models import SignOff
from custody.access.roles import Ability, Side
from custody.core.calendars import Calendar
from custody.core.dates import DAY, business_today, days
from custody.core.messages import msg
from funds.duties.calendar import Owed
from funds.duties.selectors import SETTLED
from funds.registry import selectors as funds
from funds.registry.models import Mandate
from funds.terms.parts import Period

TOP_TEN, NOTICE = "top_ten", "income_notice"


def owed(mandate: Mandate) -> Iterator[Owed]:
    if mandate.fund.is_effective and selectors.is_money_fund(mandate):
        first, calendar = books.first_bookable(books.book_of(mandate)), funds.calendar()
        yield from _reports(mandate, _unsettled(mandate, TOP_TEN, first, calendar))
        yield from _notices(mandate, _unsettled(mandate, NOTICE, first, calendar), first, calendar)


def _unsettled(mandate: Mandate, kind: str, first: date, calendar: Calendar) -> list[date]:
    """The trading days that have ended."""
    raised = mandate.duties.filter(kind=kind)
    known = raised.aggregate(open=Min("arises", filter=~SETTLED & Q(is_lapsed=False)), last=Max("arises"))
    first = known["open"] or (known["last"] + DAY if known["last"] else first)
    settled = set(raised.filter(SETTLED, arises__gte=first).values_list("arises", flat=True))
    last = min(business_today() - DAY, mandate.end, mandate.fund.ended or date.max)
    return [
        day for day in days(first, last) if calendar.covers(day) and calendar.is_trading_day(day) and day not in settled
    ]


def _reports(mandate: Mandate, dates: list[date]) -> Iterator[Owed]:
    sent = dict(mandate.concentrations.filter(date__in=dates).order_by("-pk").values_list("date", "sent_at"))
    terms_on, link = funds.terms_of(mandate), mandate.url("concentration")
    for day in dates:
        if rules := terms_on(day).money:
            title = msg("Report the top ten holders' share of {day} by {hour}", day=day, hour=rules.top_ten_by)
            done = timezone.localdate(sent[day]) if day in sent else None
            when = day, Period(count=1), rules.top_ten_clause
            yield Owed(TOP_TEN, str(day), Side.MANAGER, title, *when, link, done, ability=Ability.SEND_REGISTERS)


def _notices(mandate: Mandate, dates: list[date], first: date, calendar: Calendar) -> Iterator[Owed]:
    """Met when every day that the notice covers has been signed off, which frees it for publication."""
    notices = [notice_of(calendar, day, first) for day in dates]
    covered = [day for notice in notices for day in (*notice.holidays, notice.day)]
    sign_offs = SignOff.objects.filter(comparison__review__book__mandate=mandate, comparison__review__date__in=covered)
    signed = dict(sign_offs.order_by("-pk").values_list("comparison__review__date", "approval__decided_at"))
    terms_on, link = funds.terms_of(mandate), mandate.url("money")
    for holidays, day, due in notices:
        if rules := terms_on(day).money:
            title = msg("Have the income and yield of {day} reviewed for publication", day=day)
            times = [signed.get(each) for each in (*holidays, day)]
            done = timezone.localdate(max(filter(None, times))) if all(times) else None
            when = day, due, rules.publication_clause
            yield Owed(NOTICE, str(day), Side.MANAGER, title, *when, link, done, ability=Ability.SEND_FILES)
