"""A management fee by performance, charged once on the last day of a closed period."""

from decimal import Decimal

from accounts.books.engine.chart import Key
from accounts.books.engine.fees import ACCOUNTS
from accounts.books.engine.ledger import Ledger
from accounts.books.engine.measures import DepositRate
from accounts.books.engine.records import ClosedPeriod, Inputs, Line
from accounts.books.engine.state import net_assets
from custody.core.dates import days
from custody.core.messages import msg
from custody.core.money import ZERO, fen, round_to, total
from funds.terms.floating import Scale


def rate(scale: Scale, earned: Decimal, benchmark: Decimal) -> Decimal:
    """All in percent. A band takes no more than leaves the holders as well off as at the top of the band below."""
    charged = below = ZERO
    for band in scale.bands:
        if (excess := earned - benchmark - band.above) > 0:
            charged = min(band.rate, below + excess)
        below = band.rate
    return charged


def period_return(opening: Decimal, closing: Decimal) -> Decimal:
    """In percent, half up to 2 decimals."""
    return round_to(100 * (closing - opening) / opening, 2)


def benchmark(scale: Scale, period: ClosedPeriod, inputs: Inputs) -> Decimal | None:
    """Each calendar day weighs the same, and nothing is rounded. None if some day has no rate."""
    rates = [inputs.in_force(DepositRate, day) for day in days(period.first, period.last)]
    if None in rates:
        return None
    return total(each.rate for each in rates if each) * scale.benchmark_share / (100 * len(rates))


def charge(ledger: Ledger, period: ClosedPeriod) -> None:
    """On books that are valued to the end of the period's last day."""
    scale, worth = ledger.terms.floating_scale, net_assets(ledger.balances)
    if scale is None:
        return
    opening = worth if period.opening is None else period.opening
    if (hurdle := benchmark(scale, period, ledger.inputs)) is None:
        ledger.problems["floating"] = msg(
            "The floating management fee needs the one-year deposit rate from {day}. Set it under Valuation measures.",
            day=period.first,
        )
    elif opening > 0:
        earned = period_return(opening, worth)
        percent, (expense, payable) = rate(scale, earned, hurdle), map(Key, ACCOUNTS["management"])
        working = f"R {earned}% / B {round_to(hurdle, 4)}% → {round_to(percent, 4)}%"
        ledger.post("floating_fee", working, [Line(expense, fen(worth * percent / 100))], payable)
