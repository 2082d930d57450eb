"""Overdrafts and oversales in the exchanges' settlement, from the warning to their being made good."""

from collections import defaultdict
from datetime import date, datetime
from decimal import Decimal

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from accounts.books import selectors as books
from accounts.books import shortfalls as holdings
from accounts.books.models import Book, Trade
from accounts.payments import dues, hooks
from accounts.payments.models import Shortfall
from accounts.payments.position import Position
from accounts.payments.rules import timing
from accounts.payments.telling import tell_both
from custody.access.actors import Actor
from custody.audit import trail
from custody.core.dates import DAY, business_today
from custody.core.deadlines import last_working_day
from custody.core.messages import Message, msg
from custody.core.money import fen, total, trimmed
from custody.core.securities import market_of
from custody.runtime.compiled import compiled
from funds.duties import services as duties
from funds.duties.models import Notice
from funds.market import selectors as market
from funds.registry import selectors as funds
from funds.registry import services as registry
from funds.registry.models import Mandate
from funds.terms import Clause
from funds.terms.payments import Exchange

Kind, Status = Shortfall.Kind, Shortfall.Status


def rule_of(shortfall: Shortfall) -> Exchange:
    return funds.terms_of(shortfall.mandate)(shortfall.trade_date).payments.exchange


def _after(trade_date: date, days: int, hour: str) -> datetime:
    return timing.at(timing.working_days_after(funds.calendar(), trade_date, days), hour)


def disposal_from(shortfall: Shortfall) -> datetime:
    rule = rule_of(shortfall)
    return _after(shortfall.trade_date, rule.disposal_days, rule.top_up_by)


def move(actor: Actor, shortfall: Shortfall, status: str, news: Message) -> None:
    """One alarm stands for it at a time, until it is made good."""
    shortfall.status = status
    shortfall.save()
    mandate, ended = shortfall.mandate, status == Status.MADE_GOOD
    facts = {"shortfall": shortfall.pk, "kind": shortfall.kind, "status": status, "amount": shortfall.amount}
    trail.record(actor, "shortfall.moved", mandate.scope, **facts)
    duties.clear_alarms(actor, shortfall.topic)
    occasion = str(Notice.objects.filter(topic=shortfall.topic).count())
    tell_both(actor, mandate, shortfall.topic, occasion, news, shortfall.get_absolute_url(), alarm=not ended)


def _default(actor: Actor, shortfall: Shortfall, news: Message, clause: Clause | None, deadline: datetime) -> None:
    move(actor, shortfall, Status.DEFAULT, news)
    case = hooks.Case(
        mandate=shortfall.mandate,
        kind="oversale" if shortfall.kind == Kind.OVERSALE else "overdraft",
        key=shortfall.topic,
        subject=shortfall.security or shortfall.reference,
        day=shortfall.trade_date,
        message=news,
        clause=clause.number if clause else "",
        deadline=timing.day_of(deadline),
        link=shortfall.get_absolute_url(),
    )
    hooks.open_case(actor, case)


def make_good(actor: Actor, shortfall: Shortfall, day: date) -> None:
    had_case, shortfall.ended_on = shortfall.status != Status.WARNED, day
    news = (
        msg("The oversale of {code} has been made good, and its proceeds are released.", code=shortfall.security)
        if shortfall.kind == Kind.OVERSALE
        else msg("The money for the settlement of {day} is there. No collateral is held.", day=shortfall.reference)
    )
    move(actor, shortfall, Status.MADE_GOOD, news)
    if had_case:
        hooks.cure_case(actor, shortfall.mandate, shortfall.topic, day)


def watch_overdrafts(actor: Actor, position: Position) -> None:
    """With the fund's lock held. The trade date's money must cover what the exchanges will take."""
    mandate = position.mandate
    known = {each.reference: each for each in mandate.shortfalls.filter(kind=Kind.OVERDRAFT, ended_on=None)}
    by_day = defaultdict(list)
    for each in position.standings:
        if each.channel == "exchange" and each.unpaid:
            by_day[each.item.date].append(each)
    for day in sorted({*by_day, *map(date.fromisoformat, known)}):
        short, shortfall = -position.free(day), known.get(str(day))
        if (payable := total(each.unpaid for each in by_day[day])) > 0 or not shortfall:
            short = min(short, payable)
        if shortfall is None and short > 0:
            traded = max(row.trade_date for each in by_day[day] if isinstance(row := each.item.row, Trade))
            shortfall = _warn(actor, mandate, day, traded, short)
        if shortfall:
            _follow_overdraft(actor, shortfall, short)


def _warn(actor: Actor, mandate: Mandate, day: date, traded: date, short: Decimal) -> Shortfall:
    rule = funds.terms_of(mandate)(traded).payments.exchange
    due = _after(traded, rule.top_up_days, rule.top_up_by)
    shortfall = Shortfall(
        mandate=mandate, kind=Kind.OVERDRAFT, reference=str(day), trade_date=traded, amount=short, due_at=due
    )
    facts = {"amount": f"{short:,f}", "day": day, "time": timing.shown(due)}
    news = msg("The account is {amount} short for the exchanges' settlement of {day}. Top it up by {time}.", **facts)
    move(actor, shortfall, Status.WARNED, news)
    return shortfall


def _follow_overdraft(actor: Actor, shortfall: Shortfall, short: Decimal) -> None:
    if short <= 0:
        make_good(actor, shortfall, business_today())
        return
    if short != shortfall.amount:
        shortfall.amount = short
        shortfall.save(update_fields=["amount"])
        trail.record(actor, "shortfall.changed", shortfall.mandate.scope, shortfall=shortfall.pk, amount=short)
    if shortfall.status == Status.WARNED and timezone.now() > shortfall.due_at:
        rule = rule_of(shortfall)
        news = msg(
            "An overdraft of {amount} was not topped up by {time}. Securities worth {percent}% of it must be frozen.",
            amount=f"{short:,f}",
            time=timing.shown(shortfall.due_at),
            percent=trimmed(rule.collateral_percent),
        )
        _default(actor, shortfall, news, rule.default_clause, disposal_from(shortfall))


@transaction.atomic
def report_oversale(
    actor: Actor, mandate: Mandate, reference: str, day: date, security: str, quantity: Decimal, proceeds: Decimal
) -> Shortfall:
    """The depository has confirmed it, so it stands. `quantity` is what was not held. It is reported once."""
    registry.lock_fund(mandate)
    if known := mandate.shortfalls.filter(kind=Kind.OVERSALE, reference=reference).first():
        return known
    rules = funds.terms_of(mandate)(day).payments
    due = _after(day, rules.exchange.make_good_days, rules.hours.closes)
    shortfall = Shortfall(mandate=mandate, kind=Kind.OVERSALE, reference=reference, trade_date=day, due_at=due)
    shortfall.security, shortfall.quantity, shortfall.amount = security, quantity, proceeds
    news = msg(
        "Trade {reference} oversold {quantity} of {code}. Its proceeds are withheld. Make it good by {day}.",
        reference=reference,
        quantity=trimmed(quantity),
        code=security,
        day=timing.day_of(due),
    )
    _default(actor, shortfall, news, rules.exchange.oversale_clause, due)
    return shortfall


@compiled
def _oversales(mandate: int) -> QuerySet[Shortfall, str]:
    return Shortfall.objects.filter(mandate=mandate, kind=Kind.OVERSALE).values_list("reference", flat=True)


def reported_sales(book: Book) -> list[str]:
    return _oversales(book.mandate_id)


def watch_oversales(actor: Actor, book: Book, since: date) -> None:
    """With the fund's lock held. One that is in the books is made good when they no longer owe the security."""
    mandate, trades = book.mandate, Trade.objects.current().filter(book=book)
    for sale, held in holdings.confirmed_oversales(book, since):
        short, price = -sale.quantity - held, trades.get(reference=sale.reference).price
        report_oversale(actor, mandate, sale.reference, sale.date, sale.subject, short, fen(short * price))
    for each in mandate.shortfalls.filter(kind=Kind.OVERSALE, ended_on=None, reference__in=trades.values("reference")):
        bought = trades.filter(security=each.security, side="buy", trade_date__gt=each.trade_date).exists()
        if bought and holdings.holdings_after(book, books.state_before(book), {each.security})[each.security] >= 0:
            make_good(actor, each, business_today())


def frozen(mandate: Mandate) -> dict[str, Decimal]:
    found: dict[str, Decimal] = defaultdict(Decimal)
    for collateral in mandate.shortfalls.filter(status=Status.SECURED).values_list("collateral", flat=True):
        for code, quantity in collateral.items():
            found[code] += Decimal(quantity)
    return found


def pledgeable(shortfall: Shortfall) -> tuple[dict[str, Decimal], dict[str, Decimal]]:
    """The exchange securities that no other overdraft has frozen, and their closes of the last trading day."""
    mandate, today = shortfall.mandate, business_today()
    book = books.book_of(mandate)
    state, taken = books.state_before(book), frozen(mandate)
    traded = Trade.objects.current().filter(book=book, trade_date__gt=state.date).values_list("security", flat=True)
    codes = {code for code in {*state.holdings, *traded} if market_of(code) in dues.EXCHANGES}
    own = {code: Decimal(quantity) for code, quantity in shortfall.collateral.items()}
    held = holdings.holdings_after(book, state, codes, today)
    free = {code: quantity - taken.get(code, 0) + own.get(code, 0) for code, quantity in held.items()}
    eve = last_working_day(funds.calendar(), today - DAY)
    prices = market.prices(mandate.organisation, codes, eve, eve)
    closes = {each.security: each.price for each in prices if each.price and each.date == eve}
    return {code: quantity for code, quantity in free.items() if quantity > 0}, closes
