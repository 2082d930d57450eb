"""The limits on a valuation table alone, with the build-up period taken as over."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from accounts.books.engine.chart import BANK, PRINCIPAL
from accounts.valuation.rules import statement as statements
from accounts.valuation.rules.statement import Balance
from custody.core.calendars import Calendar
from custody.core.money import total
from custody.core.securities import AssetClass
from custody.formats.valuation import ValuationTable
from custody.formats.valuation.records import AccountRow
from funds.terms import Terms
from reporting.supervision.rules import periods
from reporting.supervision.rules.building import Builder
from reporting.supervision.rules.judging import judge_all
from reporting.supervision.rules.measures import Measurer
from reporting.supervision.rules.reference import Reference, Security, company_named
from reporting.supervision.rules.results import Result

_TERM_DEPOSIT = re.compile("定期|协议存款|通知存款")


def _term_deposits(row: AccountRow) -> Iterator[AccountRow]:
    for child in row.children:
        yield from [child] if _TERM_DEPOSIT.search(child.name) else _term_deposits(child)


def judge_table(table: ValuationTable, terms: Terms, today: date) -> list[Result]:
    """A table has no open periods, so a periodic-open fund is taken to be closed. Nor does it name issuers: a stock
    stands for its company by its short name."""
    day, statement = table.date or today, statements.of_table(table, {})
    tops = {balance.row for balance in statement.balances if balance.key == BANK}
    if fixed := total(row.value for top in table.accounts if top.row in tops for row in _term_deposits(top)):
        moved = [Balance(BANK, -fixed), Balance(BANK._replace(detail=PRINCIPAL), fixed)]
        statement = replace(statement, balances=[*statement.balances, *moved])
    securities = {
        each.security: Security(
            each.name,
            each.asset_class,
            (*(parent.name for parent in each.rows[0].ancestors()), each.name),
            company_named(each.name) if each.asset_class == AssetClass.STOCK else "",
            {},
        )
        for each in table.positions
    }
    portfolio = Builder(day, Reference(securities)).portfolio(statement, Calendar(), periods.traits_on(terms, (), day))
    portfolio = replace(portfolio, deals=None, total_assets=table.whole.total_assets or portfolio.total_assets)
    return judge_all(terms, Measurer(portfolio))
