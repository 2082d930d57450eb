"""Loading a manager's valuation table: for which fund, for which day, and whether it is new."""

import re
from collections.abc import Collection
from datetime import date
from functools import partial

from django.db.models import Q, QuerySet

from accounts.books import selectors as books
from accounts.books.models import Book
from accounts.valuation import services
from accounts.valuation.models import ManagerTable
from custody.access.models import User
from custody.core.dates import business_today
from custody.core.messages import Refusal, msg, refuse_any
from custody.core.text import abbreviates, fold
from custody.formats.valuation import ValuationTable
from custody.runtime.compiled import compiled, first_of
from funds.intake.plans import Context, Plan
from funds.registry import selectors as funds
from funds.registry import services as registry
from funds.registry.models import Mandate


@compiled
def _latest(book: Book, day: date) -> QuerySet[ManagerTable]:
    return ManagerTable.objects.filter(review__book=book, review__date=day).order_by("-version")[:1]


class ValuationTables:
    kind, title = ValuationTable.kind, msg("Valuation table")

    def plan(self, context: Context, table: ValuationTable) -> Plan:
        refuse_any(table.defects)
        mandate = _fund(context, table)
        registry.lock_fund(mandate)
        book = books.book_of(mandate)
        day = _day(context, book, table)
        latest = first_of(_latest(book, day))
        plan = Plan({mandate}, warnings=list(table.inconsistencies), link=mandate.url("review", day), valuation_day=day)
        if latest and latest.file.stored_id == context.file.stored_id:
            plan.unchanged, version = 1, msg("The same as version {number}, which is loaded.", number=latest.version)
        else:
            plan.new, version = 1, msg("Version {number}", number=latest.version + 1 if latest else 1)
            plan.apply = partial(services.add_table, context.actor, book, day, context.file, table)
        plan.facts = [
            (msg("Fund"), mandate),
            (msg("Date"), day),
            (msg("Version"), version),
            (msg("Net assets"), table.whole.net_assets),
            *((msg("Unit NAV {name}", name=each.name), each.unit_nav) for each in table.classes or [table.whole]),
            (msg("Holdings"), len(table.positions)),
        ]
        return plan


def _texts(table: ValuationTable) -> list[str]:
    return [*table.titles, *(figures.label for figures in table.classes)]


def _codes(table: ValuationTable) -> set[str]:
    return {word for text in _texts(table) for word in re.findall(r"(?<![\d.])\d{6}(?![\d.])", text)}


def _names(table: ValuationTable) -> list[str]:
    return [text for text in (table.fund_name, *table.titles) if text]


def _called_before(name: str, mandates: Collection[Mandate]) -> list[Mandate]:
    before = ManagerTable.objects.filter(review__book__mandate__in=mandates, fund_name=name).exclude(fund_name="")
    called = set(before.values_list("review__book__mandate", flat=True).distinct())
    return [each for each in mandates if each.pk in called]


def plainly_named(table: ValuationTable) -> Q:
    """A filter for mandates. Where it finds any, `named_funds` need not be shown a thousand others."""
    return Q(fund__code__in=_codes(table)) | Q(fund__name__in=_names(table))


def named_funds(table: ValuationTable, mandates: Collection[Mandate]) -> list[Mandate]:
    """The funds that the table names by the surest sign that it has: a code, a full name, or a short one."""
    texts, codes, name = _texts(table), _codes(table), table.fund_name or ""
    return (
        [each for each in mandates if each.fund.code in codes]
        or [each for each in mandates if fold(each.fund.name) in map(fold, [name, *table.titles])]
        or [each for each in mandates if any(fold(each.fund.name) in fold(text) for text in texts)]
        or _called_before(name, mandates)
        or [each for each in mandates if abbreviates(name, each.fund.name)]
    )


def _fund(context: Context, table: ValuationTable) -> Mandate:
    named = named_funds(table, (context.called(_codes(table), _names(table)) or context.mandates).values())
    if context.file.given_fund:
        given = context.mandate(None)
        if given not in named and (named or table.fund_name):
            other = named[0] if named else table.fund_name
            raise Refusal(msg("This is for another fund: {code}, not {expected}.", code=other, expected=given))
        return given
    if len(named) == 1:
        return context.mandate(named[0].fund.code)
    if table.fund_name and not named:
        raise Refusal(msg("The fund {code} is unknown.", code=table.fund_name))
    raise Refusal(msg("The file does not name its fund. Say which fund it is for."))


def _day(context: Context, book: Book, table: ValuationTable) -> date:
    mandate, given = book.mandate, context.file.given_date
    day = table.date or given
    if day is None:
        raise Refusal(msg("The table has no date, and none was supplied with the file."))
    if given and given != day:
        raise Refusal(msg("This is for another day: {day}, not {expected}.", day=day, expected=given))
    if day < mandate.start:
        raise Refusal(msg("{day} is before the fund's effective date, {effective}.", day=day, effective=mandate.start))
    if day > business_today():
        raise Refusal(msg("{day} has not come yet.", day=day))
    if day > mandate.end:
        raise Refusal(msg("That day is outside your organisation's period with the fund."))
    if books.last_closed(book, day) != day:
        if day < (first := books.first_bookable(book)):
            raise Refusal(msg("The books take nothing before {day}.", day=first))
        if day != mandate.start and not books.is_valued_on(mandate, funds.calendar(), day):
            raise Refusal(msg("{day} is not a valuation day.", day=day))
    actor = context.actor
    if (
        isinstance(actor, User)
        and not actor.is_custodian
        and funds.manager_on(mandate, day).organisation != actor.employer
    ):
        raise Refusal(msg("That day is outside your organisation's period with the fund."))
    return day
