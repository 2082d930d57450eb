"""Four invented funds of two managers, and their files for some weeks, from the demonstration's generators."""

import csv
from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory

from django.db import transaction
from django.test import override_settings
from django.utils import translation

from accounts.books import selectors as books
from accounts.books.models import Book
from accounts.valuation.rules.layout import workbook
from accounts.valuation.selectors import our_statement
from custody.access.actors import System
from custody.access.models import Organisation, User
from custody.access.roles import Role, Side
from custody.access.services import ensure_organisation
from custody.core import dates
from custody.core.messages import refuse_any
from custody.core.securities import AssetClass
from custody.formats import layouts
from custody.formats.facts import FACTS
from custody.formats.tables import Layout
from funds.intake import services as intake
from funds.registry import selectors as funds
from reporting.dayend import services as dayend
from reporting.demo import activity, builder, cast, market, mistakes
from reporting.demo.market import Row

FUNDS = [replace(fund, custodian=cast.NORTH) for fund in cast.FUNDS]
EFFECTIVE = date(2024, 3, 1)
#: The last day of the main input, and the day after it, whose files come late.
THROUGH, LAST = date(2024, 3, 27), date(2024, 3, 28)
_MISTAKES = {3: "price", 7: "quantity", 11: "cash"}
_OPERATOR = System.OPERATOR


def take_on() -> None:
    custodian = ensure_organisation(_OPERATOR, Side.CUSTODIAN, cast.NORTH, is_sample=True)
    reader = User.objects.create(
        username="reader", email="reader@example.invalid", organisation=custodian, roles=[Role.FUND_ACCOUNTANT]
    )
    for fund in FUNDS:
        builder.take_on(fund, EFFECTIVE, [reader])


def main_books() -> list[Book]:
    return list(Book.objects.select_related("mandate__fund").order_by("mandate__fund__code"))


def write(main: Path, late: Path) -> None:
    """Orders and the managers' tables need the funds' own figures, so the weeks are rehearsed and rolled back."""
    with TemporaryDirectory() as archive, override_settings(ARCHIVE_URL=archive), transaction.atomic():
        _Rehearsal(main, late).play()
        transaction.set_rollback(True)


class _Rehearsal:
    def __init__(self, main: Path, late: Path) -> None:
        self.main, self.late = main, late
        self.custodian = Organisation.objects.get(side=Side.CUSTODIAN)
        trading = filter(funds.calendar().is_trading_day, dates.days(EFFECTIVE, date(2024, 12, 31)))
        ahead = list(islice(trading, builder.TRADING_DAYS))
        self.market, self.days = market.invent(ahead), [day for day in ahead if day <= LAST]
        self.after = ahead[len(self.days) :]

    def play(self) -> None:
        self.table("securities", layouts.SECURITIES, self.market.securities)
        self.table("facts", FACTS, self.market.fact_rows())
        prices = [(row, row["date"]) for row in self.market.price_rows() if isinstance(row["date"], date)]
        self.table("prices", layouts.PRICES, (row for row, day in prices if day <= THROUGH))
        self.table("prices", layouts.PRICES, (row for row, day in prices if day == LAST), is_late=True)
        for fund, book in zip(FUNDS, main_books(), strict=True):
            self.keep_books(fund, book)
            self.write_tables(fund, book)

    def table(self, name: str, layout: Layout, rows: Iterable[Row], *, is_late: bool = False) -> None:
        rows, path = list(rows), (self.late if is_late else self.main) / f"{name}.csv"
        headings = {each.name: each.heading for each in layout.columns if any(each.name in row for row in rows)}
        with path.open("w", encoding="utf-8", newline="") as file:
            csv.DictWriter(file, headings).writerows([headings, *rows])
        intake.load(_OPERATOR, intake.receive(_OPERATOR, self.custodian, path.name, path.read_bytes()))

    def keep_books(self, fund: cast.SampleFund, book: Book) -> None:
        terms, days = funds.latest_terms(book.mandate), self.days
        trades = list(activity.trades(fund, terms, self.market, days))
        if terms.category == "bond":  # it holds shares for a week, which opens a case even in the build-up period
            stock = self.market.codes(AssetClass.STOCK)[0]
            trades += (
                activity.trade(fund, self.market, 900 + index, days[index:], stock, side, 10_000)
                for index, side in ((5, "买入"), (10, "卖出"))
            )
        self.table(f"launch-{fund.code}", layouts.FLOWS, activity.launch(fund, terms, EFFECTIVE))
        self.table(f"trades-{fund.code}", layouts.TRADES, trades)
        self.table(f"placements-{fund.code}", layouts.PLACEMENTS, activity.placements(fund, terms, days))
        sale = activity.trade(fund, self.market, 999, [LAST, *self.after], str(trades[0]["security"]), "卖出", 1000)
        self.table(f"trades-{fund.code}", layouts.TRADES, [sale], is_late=True)
        if terms.operation == "open_ended":
            self.close(book, days[8])
            orders = activity.orders(fund, books.state_before(book).classes, days[8:15:3])
            self.table(f"orders-{fund.code}", layouts.FLOWS, orders)
        self.close(book, LAST)

    def close(self, book: Book, through: date) -> None:
        dayend.declare(_OPERATOR, book, through)
        refuse_any(dayend.run(_OPERATOR, book, through).problems)

    def write_tables(self, fund: cast.SampleFund, book: Book) -> None:
        agreed = funds.latest_terms(book.mandate).precision.decimals
        for index, day in enumerate(self.days):
            closed = books.closed_day(book, day)
            decimals = closed.state.decimals(agreed)
            stated = mistakes.plant(our_statement(closed), _MISTAKES.get(index, ""), decimals)
            with translation.override("zh-hans"):
                content = workbook(stated, fund.manager, fund.name, day, decimals)
            ((self.late if day == LAST else self.main) / f"table-{fund.code}-{day}.xlsx").write_bytes(content)
