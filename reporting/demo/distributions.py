"""A sample fund's distribution of profit: its plan, and one that has gone ex and only waits for its payment."""

from datetime import date
from decimal import ROUND_DOWN, Decimal

from accounts.books import selectors as books
from accounts.books.models import Book
from accounts.reconciliation import services as reconciliation
from custody.access.actors import System
from custody.core.dates import business_today
from custody.core.messages import refuse_any
from custody.core.money import fen
from funds.registry.workflows import FUNDS
from reporting.dayend import services as dayend
from reporting.demo import registers
from reporting.demo.acting import seconded, staff
from reporting.demo.cast import SampleFund
from reporting.demo.records import paper, take
from reporting.demo.registrar import Registrar
from reporting.distributions import selectors
from reporting.distributions.models import Distribution
from reporting.distributions.workflows import DISTRIBUTIONS
from reporting.periodic.rules.classes import distributable

_REINVESTED = Decimal("0.15")


def propose(fund: SampleFund, book: Book, base: date, record: date, pay: date) -> Distribution | None:
    """Most of what there is to distribute on the base date, if there is anything."""
    plan: dict[str, object] = {}
    for name, nav in books.closed_day(book, base).state.classes.items():
        per_ten = (8 * distributable(nav) / nav.units).quantize(Decimal("0.001"), ROUND_DOWN)
        if per_ten > 0:
            plan |= {f"per_ten_{name}": per_ten, f"profit_{name}": distributable(nav)}
    if not plan:
        return None
    dates = {"base_date": base, "record_date": record, "pay_date": pay}
    take(fund.manager, "accountant", FUNDS, "propose_distribution", book.mandate, **dates, **plan)
    return book.mandate.distributions.latest("pk")


def carry_out(fund: SampleFund, book: Book, base: date, record: date, confirmed: date, pay: date) -> None:
    """With the fund locked and the base date signed off. It closes the books through the registrar's confirmation."""
    if (plan := propose(fund, book, base, record, pay)) is None:
        return
    maker, checker = (staff(fund.custodian, name) for name in ("maker", "checker"))
    seconded(checker, DISTRIBUTIONS.take(maker, "confirm", plan, {}))
    announcement = {"day": business_today(), "file": paper("分红公告", fund.name)}
    take(fund.manager, "accountant", DISTRIBUTIONS, "announce", plan, **announcement)
    refuse_any(dayend.run(System.SCHEDULER, book, record).problems)
    plan.refresh_from_db()
    _allot(fund, book, plan, confirmed)
    seconded(checker, DISTRIBUTIONS.take(maker, "accept_result", plan, {}))
    refuse_any(dayend.run(System.SCHEDULER, book, confirmed).problems)
    reconciliation.run(System.SCHEDULER, book.mandate)


def _allot(fund: SampleFund, book: Book, plan: Distribution, day: date) -> None:
    """The registrar's register, its result, and its own files of the dividends and the new units."""
    register = registers.send(book.mandate, staff(fund.manager, "registrar"), plan.record_date)
    navs, registrar = books.closed_day(book, plan.priced_on).state.classes, Registrar(fund, book.mandate)
    result, dividends, bought = dict[str, Decimal](), [], []
    for each in selectors.progress(plan):
        assert each.declared is not None
        name, reinvested = each.part.share_class, fen(each.declared * _REINVESTED)
        reference, units = f"D{day:%m%d}{name}", fen(reinvested / (navs[name].unit_nav or 1))
        result |= {f"cash_{name}": each.declared - reinvested, f"reinvested_{name}": reinvested, f"units_{name}": units}
        dividends.append(registrar.dividend(reference, name, plan.ex_date, each.declared))
        bought.append(registrar.confirmation(reference, name, "reinvestment", plan.ex_date, day, units, reinvested))
    accounts = register.figures.accounts
    take(fund.manager, "accountant", DISTRIBUTIONS, "send_result", plan, day=day, accounts=accounts, **result)
    registrar.record_codes()
    registrar.send("06", day, dividends)
    registrar.send("04", day, bought)
