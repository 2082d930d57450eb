"""Loading the depositories' holdings, settled trades and money. Rows go to funds by their account."""

from collections.abc import Iterator
from decimal import Decimal

from accounts.opening.kinds import plain_number
from accounts.reconciliation import feeds
from accounts.reconciliation.loaders import booking
from accounts.reconciliation.loaders.base import Advices, Values, advice
from accounts.reconciliation.loaders.routes import Routes, Unknown
from accounts.reconciliation.models import Advice
from custody.core.messages import Problem, msg
from custody.core.money import ZERO
from custody.formats import depositories
from custody.formats.tables import PlainTable
from funds.intake.plans import Context, Plan
from funds.intake.rows import Fields, fault
from funds.registry.models import Mandate

_KINDS = {"SH": ("securities_sh",), "SZ": ("securities_sz",), "IB": ("ccdc_custody", "shch_custody")}
_FACE = Decimal(100)
_DEAL = ("trade_date", "settlement_date", "security", "side", "quantity", "price", "accrued_interest", "charges")


def _owner(routes: Routes, values: Values, market: str) -> tuple[Mandate, str]:
    if not (account := plain_number(values.get("account") or "")):
        return routes.fund(values.get("fund")), ""
    try:
        mandate = routes.holder(account, _KINDS[market], (feeds.HOLDINGS[market], feeds.TRADES[market]))
    except Unknown:
        if not values.get("fund"):
            raise
        mandate = routes.fund(values["fund"])
    if values.get("fund") not in (None, mandate.fund.code):
        raise fault("account", msg("The account {number} is another fund's.", number=account))
    return mandate, account


class ClearedHoldings(Advices):
    """A security has a row for each kind of restriction and each trading unit."""

    layout, is_complete, adds_up = depositories.CLEARED_HOLDINGS, True, True

    def advices(self, routes: Routes, table: PlainTable, values: Values) -> Iterator[Fields]:
        market = values.get("market", "IB")
        (mandate, account), code = _owner(routes, values, market), routes.security(values["security"], market)
        quantity = values["quantity"] if values.get("face") is None else values["face"] / _FACE
        day, name = routes.context.date(values, "date"), f"{account}|{code}"
        yield advice(mandate, feeds.HOLDINGS[market], day, name, account=account, subject=code, quantity=quantity)


class InterbankHoldings(ClearedHoldings):
    layout = depositories.INTERBANK_HOLDINGS


class ClearedTrades(Advices):
    layout = depositories.CLEARED_TRADES

    def plan(self, context: Context, table: PlainTable) -> Plan:
        plan = super().plan(context, table)
        if others := [record.row for record in table.records if not record.values["side"]]:
            cause = msg("{count} rows are not purchases or sales, and are passed over.", count=len(others))
            plan.warnings.append(Problem(cause, others[0]))
            plan.is_shared = True
        return plan

    def advices(self, routes: Routes, table: PlainTable, values: Values) -> Iterator[Fields]:
        if not values["side"]:
            return
        if missing := next((name for name in ("reference", "account", "security") if not values[name]), None):
            raise fault(missing, msg("The cell is empty."))
        market, day = values["market"], routes.context.date(values, "trade_date")
        mandate, account = _owner(routes, values, market)
        yield advice(
            mandate,
            feeds.TRADES[market],
            day,
            f"{market}{day:%Y%m%d}-{values['reference'][:40]}",  # an exchange's numbers may begin again each day
            account=account,
            reference=values["reference"],
            subject=values["security"],
            quantity=values["quantity"] * (1 if values["side"] == "buy" else -1),
            amount=values["principal"],
            net=values["net"],
            deal={name: values[name] for name in _DEAL} | {"fund": mandate.fund.code, "trade_date": day},
        )

    def extend(self, plan: Plan, routes: Routes, read: PlainTable) -> None:
        for values in (record.values for record in read.records):
            values["deal"] |= {"reference": values["key"].rpartition("|")[2], "is_confirmed": True}
        booking.book(plan, routes.context, read, booking.TRADES)


class InterbankTrades(Advices):
    """One that failed or still waits is kept with no quantity and no money, so that it differs from the books."""

    layout = depositories.INTERBANK_TRADES

    def overwrites(self, old: Advice, new: Advice, name: str) -> bool:
        return bool(old.quantity)

    def advices(self, routes: Routes, table: PlainTable, values: Values) -> Iterator[Fields]:
        mandate, account = _owner(routes, values, "IB")
        sign = 0 if values.get("settled") is False else 1 if values["side"] == "buy" else -1
        yield advice(
            mandate,
            feeds.TRADES["IB"],
            values["settlement_date"],
            values["reference"],
            account=account,
            reference=values["reference"],
            subject=routes.security(values["security"], "IB"),
            quantity=sign * values["face"] / _FACE,
            amount=ZERO - sign * values["principal"],
        )


def _reserve(routes: Routes, values: Values) -> str:
    """With its market, since the two branches each send their own files."""
    number = plain_number(values["account"])
    if not any(account.kind == "settlement_reserve" for account in routes.accounts.get(number, ())):
        raise Unknown(number)
    return f"{values['market']}|{number}"


class ReserveBalances(Advices):
    layout, is_market, adds_up = depositories.RESERVE_BALANCES, True, True

    def advices(self, routes: Routes, table: PlainTable, values: Values) -> Iterator[Fields]:
        account, market = _reserve(routes, values), values["market"]
        day, figures = routes.context.date(values, "date"), {"subject": market, "amount": values["balance"]}
        yield advice(None, feeds.RESERVE, day, account, account=account, **figures)


class ReserveMoney(Advices):
    """Shanghai's summary comes on the evening before the money moves."""

    layout, is_market, looks_ahead = depositories.RESERVE_MONEY, True, True

    def advices(self, routes: Routes, table: PlainTable, values: Values) -> Iterator[Fields]:
        account, market = _reserve(routes, values), values["market"]
        yield advice(
            None,
            feeds.RESERVE_MONEY,
            routes.context.date(values, "date"),
            f"{account}|{values['reference']}",
            account=account,
            reference=values["reference"],
            subject=market,
            amount=values["amount"],
            memo=values["memo"] or "",
        )
