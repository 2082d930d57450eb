"""The sample funds' parts of their custodians' pooled settlement reserve, and ChinaClear's files of it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from django.db import transaction

from accounts.books import cash
from accounts.books import selectors as books
from accounts.books import services as posting
from accounts.books.engine.chart import Key
from accounts.payments import dues
from accounts.payments.models.instructions import Tie
from accounts.reconciliation import selectors, services
from accounts.reconciliation.models import Arrival, Break, of
from accounts.reconciliation.steps import BREAKS
from custody.access.actors import System
from custody.core.money import ZERO, fen, total
from funds.intake import services as intake
from funds.registry import services as registry
from funds.registry.models import Mandate
from reporting.demo import cast, dbase
from reporting.demo.acting import staff

_RESERVE = Key("1021")
#: By market: the part of the reserve that stands there, and the names and fields of its balances and its movements.
_BRANCHES = {
    "SH": (Decimal("0.6"), ("zjye", "ZJZH RQ ZJYE"), ("zjhz", "ZJZH JSRQ SJSF QSBH BCSM")),
    "SZ": (Decimal("0.4"), ("sjsye", "YEZJZH YEFSRQ YEDQYE"), ("sjszj", "ZJZJZH ZJJZRQ ZJFSJE ZJLSH ZJBZSM")),
}
#: What Shanghai took from a custodian's pool on the last day, and no fund has booked.
_CHARGES = {cast.NORTH: Decimal("-400.00")}


def minimum(fund: cast.SampleFund) -> Decimal:
    return fen(Decimal(fund.size) / 1000)


def pay_in(fund: cast.SampleFund, mandate: Mandate, day: date) -> None:
    """On a day that is still open. The step for this records only today's transfers."""
    tie = Tie(dues.RESERVE, "R0", 2 * minimum(fund), _RESERVE)
    posting.record_payments(mandate, day, [tie.payment(dues.RESERVE)])


@transaction.atomic
def report(custodian: str, recent: int) -> None:
    """Every day's movements, and the balances of so many last days."""
    clerk = staff(custodian, "settlement")
    registry.lock((pool := clerk.employer).pk, market=True)
    if Arrival.objects.filter(**of(pool)).exists():
        return
    for name, content in _files(list(selectors.pooled(pool)), recent, _CHARGES.get(custodian, ZERO)):
        intake.load(clerk, intake.receive(clerk, pool, name, content))
    services.run(System.SCHEDULER, pool)
    for found in Break.objects.filter(**of(pool), theirs=_CHARGES.get(custodian, ZERO)):
        BREAKS.take(clerk, "explain", found, {"explanation": "中国结算扣收开户费，正在查明应由哪只基金承担。"})


def _files(mandates: Sequence[Mandate], recent: int, charge: Decimal) -> Iterator[tuple[str, bytes]]:
    account = str(mandates[0].accounts.get(kind="settlement_reserve").number)
    held, net = defaultdict[date, Decimal](Decimal), defaultdict[tuple[str, date], Decimal](Decimal)
    pooled = [books.book_of(mandate) for mandate in mandates]
    last = min(map(books.closed_through, pooled))
    for book in pooled:
        for day in books.days(book).filter(date__lte=last).reverse()[:recent]:
            held[day.date] += total(n for key, n in day.state.balances.items() if key.account == _RESERVE.account)
        for item in cash.items(book, book.mandate.start, last):
            if item.kind == cash.TRADE:
                net[item.key.subject, item.date] -= item.owed
    for market, (part, of_balances, of_moves) in _BRANCHES.items():
        taken = charge if market == "SH" else ZERO
        balances = [(day, fen(whole * part) + taken * (day == last)) for day, whole in sorted(held.items())]
        moves = [(day, n, f"Q{day:%m%d}01", "交易净额交收") for (at, day), n in sorted(net.items()) if at == market]
        moves += [(last, taken, f"Q{last:%m%d}02", "证券账户开户费")] if taken else []
        yield _file(*of_balances, account, last, balances)
        if moves:
            yield _file(*of_moves, account, last, moves)


def _file(name: str, fields: str, account: str, last: date, rows: Sequence[Sequence[object]]) -> tuple[str, bytes]:
    """Each row begins with its day."""
    cells = ((account, f"{day:%Y%m%d}", *rest) for day, *rest in rows)
    return f"{name}_{last:%Y%m%d}.dbf", dbase.table([dict(zip(fields.split(), each, strict=True)) for each in cells])
