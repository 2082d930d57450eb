"""A statement laid out as a valuation table, in the dotted form that the product also reads."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from accounts.books.engine.chart import INTEREST, Key
from accounts.valuation.rules.statement import Balance, Holding, Statement
from custody.core.messages import Message, msg
from custody.core.money import ZERO, round_to, total, trimmed
from custody.core.securities import market_of, symbol_of
from custody.formats.workbooks import write_workbook

_MARKETS = {"SH": "01", "SZ": "31", "BJ": "41", "IB": "51", "HK": "65", "OF": "71", "": "91"}
_HEADINGS = ("科目代码", "科目名称", "数量", "单位成本", "成本", "市价", "市值", "市值占净值%", "估值增值")


class Row(NamedTuple):
    code: str
    name: Message | str
    value: Decimal
    #: Whose entries make up the figure. An empty detail or subject stands for all of them.
    key: Key
    quantity: Decimal | None = None
    cost: Decimal | None = None
    price: Decimal | None = None

    @property
    def is_top(self) -> bool:
        return len(self.code) == 4

    @property
    def unit_cost(self) -> Decimal | None:
        return round_to(self.cost / self.quantity, 4) if self.quantity and self.cost is not None else None

    @property
    def gain(self) -> Decimal | None:
        return None if self.cost is None else self.value - self.cost

    def share_of(self, net_assets: Decimal) -> Decimal | None:
        return round_to(100 * self.value / net_assets, 2) if net_assets else None


def rows(statement: Statement) -> list[Row]:
    """Each account, then what it is made of. A liability is positive."""
    parts = [row for holding in statement.holdings for row in _holding_rows(holding)]
    parts += _balance_rows(statement.balances)
    laid_out = []
    for account, group in groupby(sorted(parts, key=lambda row: row.code), lambda row: row.code[:4]):
        children = list(group)
        value = total(child.value for child in children)
        cost = total(child.value if child.cost is None else child.cost for child in children)
        top = Row(account, children[0].key.account_name, value, Key(account), cost=None if cost == value else cost)
        laid_out += [top] if [child.key for child in children] == [top.key] else [top, *children]
    return laid_out


def _holding_rows(holding: Holding) -> Iterator[Row]:
    code, market = holding.security, market_of(holding.security)
    stem, tail = f"{holding.account}.{_MARKETS[market]}", f"{symbol_of(code)} {market.replace('OF', 'OTC')}".strip()
    figures = trimmed(holding.quantity), holding.cost, holding.price and trimmed(round_to(holding.price, 8))
    yield Row(f"{stem}.01.{tail}", holding.name, holding.value, Key(holding.account, "", code), *figures)
    if holding.interest:
        name = msg("{name}: accrued interest", name=holding.name)
        yield Row(f"{stem}.10.{tail}", name, holding.interest, Key(holding.account, INTEREST, code))


def _balance_rows(balances: Sequence[Balance]) -> Iterator[Row]:
    for account, group in groupby(sorted(balances), lambda balance: balance.key.account):
        for number, (key, amount, _) in enumerate(group, 1):
            name = f"{key.account_name} {key.label}".strip()
            yield Row(f"{account}.{number:03}", name, -amount if account[0] == "2" else amount, key)


def workbook(statement: Statement, party: str, fund: str, day: date, decimals: int, notes: Sequence[str] = ()) -> bytes:
    """An official table: call it with Chinese as the language."""
    net_assets = statement.net_assets
    body: list[Sequence[object]] = [
        (r.code, r.name, r.quantity, r.unit_cost, r.cost, r.price, r.value, r.share_of(net_assets), r.gain)
        for r in rows(statement)
    ]

    def amount(label: str, value: Decimal | None) -> Sequence[object]:
        return (label, None, None, None, None, None, value)

    is_struck = all(each.unit_nav is not None or not each.units for each in statement.classes.values())
    classes = statement.classes.items() if len(statement.classes) > 1 else ()
    body += [(), amount("实收资本", statement.units), *(amount(f"实收资本:{n}类", f.units) for n, f in classes)]
    body += [amount("资产合计", statement.total_assets), amount("负债合计", statement.total_liabilities)]
    body += [amount("资产净值", net_assets), *(amount(f"资产净值:{n}类", f.net_assets) for n, f in classes)]
    if classes:
        body.append(("单位净值", round_to(net_assets / statement.units, decimals) if is_struck else None))
        body += [(f"单位净值:{name}类", figures.unit_nav) for name, figures in classes]
    else:
        body += [
            ("单位净值", figures.unit_nav or ZERO if is_struck else None) for figures in statement.classes.values()
        ]
    for name, figures in statement.classes.items():
        suffix = f":{name}类" if classes else ""
        if figures.income_per_10k is not None:
            body.append((f"每万份收益{suffix}", figures.income_per_10k))
        if figures.yield_7d is not None:
            body.append((f"七日年化收益率(%){suffix}", figures.yield_7d))
    if statement.deviation is not None:
        body.append(("偏离度(%)", statement.deviation))
    titles = ["证券投资基金估值表", f"{party}___{fund}___专用表", f"估值日期：{day}", *notes]
    return write_workbook(_HEADINGS, body, titles)
