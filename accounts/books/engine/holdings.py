"""What happens to securities: trades, coupons, maturities, corporate actions and valuation."""

from decimal import Decimal

from accounts.books.engine import bonds, lots, pricing, shorts, taxes
from accounts.books.engine.chart import (
    AMORTISED,
    CHARGES,
    COST,
    COUPON,
    DISPOSAL,
    DIVIDEND,
    FAIR_VALUE,
    GAIN,
    INTEREST,
    Key,
)
from accounts.books.engine.ledger import Ledger
from accounts.books.engine.records import Line, Quote, Security, Trade
from accounts.books.engine.state import Mark
from custody.core.dates import DAY
from custody.core.messages import msg
from custody.core.money import ZERO, fen, round_to
from custody.core.securities import AssetClass, is_money_fund, market_of


def clearing(security: Security) -> Key:
    return Key("3003", "", market_of(security.code))


def allot_lump_interest(ledger: Ledger) -> None:
    """An opening table may give bond interest in one sum. Each bond takes its part, so that none is earned twice."""
    for bond, quantity in ledger.held():
        mark = ledger.before.marks.get(bond.code)
        if bond.bears_interest and mark and not mark.accrued:
            for lump in (Key(bond.key(INTEREST).account), Key("1204")):
                missing = fen(quantity * bonds.accrued(bond, ledger.before.date)) - ledger.balance(bond.key(INTEREST))
                if (part := min(missing, ledger.balance(lump))) > 0:
                    ledger.post("interest", bond.code, [Line(bond.key(INTEREST), part)], lump, bond.source)


def _require_terms(ledger: Ledger, bond: Security) -> bool:
    if not (known := bonds.has_terms(bond)):
        ledger.problems["terms", bond.code] = msg(
            "The bond {code} needs its coupon, start date, maturity and payments a year. Load them.", code=bond.code
        )
    return known


def pay_coupons(ledger: Ledger) -> None:
    today = ledger.today
    for bond, quantity in ledger.held():
        if not bond.bears_interest or not _require_terms(ledger, bond):
            continue
        if (owed := bonds.coupon(bond, quantity, today)) is not None:
            money = _awaited(ledger, bond, owed * taxes.interest_kept(ledger.tax, bond))
            ledger.post("coupon", bond.code, [money, ledger.bring_to(bond.key(INTEREST), ZERO)], COUPON, bond.source)
        if repaid := dict(bond.repayments).get(today):
            _repay(ledger, bond, quantity, repaid)
        if owed is not None and today == bond.maturity_date and bond.outstanding_on(today):
            money = _awaited(ledger, bond, quantity * bond.face_on(today))
            ledger.post("maturity", bond.code, [money, *release(ledger, bond, quantity)], DISPOSAL, bond.source)


def _awaited(ledger: Ledger, bond: Security, amount: Decimal) -> Line:
    paid_on = ledger.inputs.calendar.trading_day_from(ledger.today)
    return ledger.owe(paid_on, clearing(bond), fen(amount), bond.code, bond.source)


def _repay(ledger: Ledger, bond: Security, quantity: Decimal, repaid: Decimal) -> None:
    """Cost leaves in proportion to the face, and the quantity stays until no face is left."""
    share = repaid / bond.outstanding_on(ledger.today - DAY)
    if share == 1:
        lines = release(ledger, bond, quantity)
    else:
        keys = [bond.key(detail) for detail in (COST, AMORTISED, GAIN)]
        lines = [Line(key, -fen(ledger.balance(key) * share)) for key in keys]
        lines.append(Line(FAIR_VALUE, -lines[-1].amount))
    ledger.post("repayment", bond.code, [_awaited(ledger, bond, quantity * repaid), *lines], DISPOSAL, bond.source)
    lots.keep_in_step(ledger)


def apply_actions(ledger: Ledger) -> None:
    for action in ledger.inputs.actions:
        security = ledger.inputs.securities.get(action.security)
        if action.ex_date == ledger.today and security and (quantity := ledger.quantity(security.key(COST))):
            cash = fen(quantity * action.cash_per_share * taxes.dividend_kept(ledger.tax, security))
            lines = [Line(security.key(COST), ZERO, round_to(quantity * action.bonus_per_share, 0, "truncate"))]
            if cash:
                receivable = Key("1203", "", security.code)
                lines.insert(0, ledger.owe(action.pay_date, receivable, cash, security.code, action.source))
            ledger.post("corporate_action", security.code, lines, DIVIDEND, action.source)
            if ratio := dict(security.splits).get(ledger.today):
                added = after_split(security.code, quantity, ratio) - quantity
                ledger.post("split", security.code, [Line(security.key(COST), ZERO, added)], source=action.source)


def after_split(code: str, quantity: Decimal, ratio: Decimal) -> Decimal:
    """An unlisted fund's units are rounded to 0.01. On an exchange, fractions are dropped."""
    return fen(quantity * ratio) if market_of(code) == "OF" else round_to(quantity * ratio, 0, "truncate")


def book_trades(ledger: Ledger) -> None:
    """Purchases first: the rows carry no time, and a day's sale may be of that day's purchase."""
    todays = (trade for trade in ledger.inputs.trades if trade.trade_date == ledger.today)
    for trade in sorted(todays, key=lambda trade: trade.side != "buy"):
        security = ledger.inputs.securities[trade.security]
        held = ledger.quantity(security.key(COST))
        if trade.side == "sell" and trade.quantity > held and not trade.is_confirmed:
            ledger.problems["sale", trade.reference] = msg(
                "Trade {reference} sells {quantity} of {code}, more than the {held} held.",
                reference=trade.reference,
                quantity=trade.quantity,
                code=trade.security,
                held=held,
            )
        else:
            _book_trade(ledger, trade, security)


def _interest_in(trade: Trade, bond: Security) -> Decimal:
    """What a full price includes. A discount bill's trade that gives no interest is taken to be at one."""
    if trade.accrued_interest or not (trade.is_full or bond.discount):
        return ZERO
    if market_of(bond.code) == "IB":
        return fen(trade.quantity * bonds.accrued_before(bond, trade.settlement_date))
    return fen(trade.quantity * bonds.accrued(bond, trade.trade_date))


def _book_trade(ledger: Ledger, trade: Trade, security: Security) -> None:
    included, sign = _interest_in(trade, security), 1 if trade.side == "buy" else -1
    gross, interest = fen(trade.quantity * trade.price) - included, trade.accrued_interest + included
    money = -sign * (gross + interest) - trade.charges
    if sign > 0:
        returned = min(trade.quantity, shorts.owed(ledger, security.code))
        lines = [Line(security.key(COST), gross - fen(returned * trade.price), trade.quantity - returned)]
        if lots.applies(ledger, security):
            lots.add(ledger, security, lines[0].quantity, lines[0].amount)
        lines += shorts.change(ledger, security.code, -returned, trade.price)
    else:
        held = min(trade.quantity, ledger.quantity(security.key(COST)))
        lines = release(ledger, security, held) if held else []
        lines += shorts.change(ledger, security.code, trade.quantity - held, trade.price)
    lines += [
        Line(security.key(INTEREST), sign * interest),
        Line(CHARGES, trade.charges + trade.commission),
        Line(Key("2209", "", trade.broker), -trade.commission),
        ledger.owe(trade.settlement_date, clearing(security), money, trade.reference, trade.source),
    ]
    ledger.post(trade.side, trade.reference, lines, DISPOSAL, trade.source)


def release(ledger: Ledger, security: Security, quantity: Decimal) -> list[Line]:
    """Cost leaves at the moving average, or from each lot in proportion. The gain on it stops being unrealised."""
    held, keys = ledger.quantity(security.key(COST)), [security.key(detail) for detail in (COST, AMORTISED, GAIN)]
    cost, amortised, gain = (fen(ledger.balance(key) * quantity / held) for key in keys)
    if security.code in ledger.lots:
        cost = lots.take(ledger, security, quantity, held)
    return [Line(keys[0], -cost, -quantity), Line(keys[1], -amortised), Line(keys[2], -gain), Line(FAIR_VALUE, gain)]


def earn_money_fund_income(ledger: Ledger) -> None:
    lines = []
    for fund, units in ledger.held():
        if fund.asset_class != AssetClass.FUND:
            continue
        quote = ledger.inputs.quote(fund.code, ledger.today)
        if quote and quote.income_per_10k is not None and quote.date == ledger.today:
            income = fen(units * quote.income_per_10k / 10_000)
            lines.append(Line(Key("1203", "", fund.code), income, source=quote.source))
        elif _is_quoted_by_income(fund, quote):
            message = msg("The money fund {code} has no 万份收益 for {day}.", code=fund.code, day=ledger.today)
            ledger.problems.setdefault(("price", fund.code), message)
    ledger.post("money_fund_income", "", lines, DIVIDEND)


def _is_quoted_by_income(fund: Security, latest: Quote | None) -> bool:
    """A money fund's price of 1.00 says nothing of its income. One with a floating NAV has its income in the price."""
    if latest and latest.income_per_10k is not None:
        return True
    return is_money_fund(fund.category) and (latest is None or latest.price == 1)


def revalue(ledger: Ledger) -> dict[str, Mark]:
    """Brings each holding's interest and gain to what they are today, and clears what sold ones left behind."""
    marks = {}
    targets: dict[Key, Line] = {}
    for security, quantity in ledger.held():
        if mark := _mark(ledger, security, quantity):
            marks[security.code] = mark
            gain = fen(quantity * mark.price) - ledger.balance(security.key(COST))
            if security.code in ledger.lots:  # its price is only the shadow price
                targets[security.key(AMORTISED)], gain = lots.amortise(ledger, security), ZERO
            interest = fen(quantity * mark.accrued)
            for detail, target, source in ((GAIN, gain, mark.source), (INTEREST, interest, security.source)):
                key = security.key(detail)
                targets[key] = ledger.bring_to(key, target, source)
    for key in ledger.balances:
        if key in targets or not key.is_holding:
            continue
        if key.detail != COST:
            targets[key] = ledger.bring_to(key, ZERO)
        elif not ledger.quantity(key):
            ledger.problems["cost", key] = msg("{code} has a cost but no quantity.", code=key.subject)
    lines = [targets[key] for key in sorted(targets)]
    ledger.post("interest", "", [line for line in lines if line.key.detail == INTEREST], COUPON)
    ledger.post("amortisation", "", [line for line in lines if line.key.detail == AMORTISED], COUPON)
    ledger.post("valuation", "", [line for line in lines if line.key.detail == GAIN], FAIR_VALUE)
    shorts.revalue(ledger, DISPOSAL)
    return marks


def _mark(ledger: Ledger, security: Security, quantity: Decimal) -> Mark | None:
    code, today = security.code, ledger.today
    if quantity < 0:
        ledger.problems["quantity", code] = msg("The holding of {code} would be negative.", code=code)
    if security.bears_interest and _require_terms(ledger, security) and security.has_matured(today):
        ledger.problems["terms", code] = msg("{code} matured on {day}.", code=code, day=security.maturity_date)
    if (mark := pricing.mark(ledger, security, quantity)) is None:
        message = msg("{code} is held but has no price on or before {day}.", code=code, day=today)
        ledger.problems.setdefault(("price", code), message)
    return mark
