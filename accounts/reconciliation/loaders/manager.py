"""Loading the manager's trade list and trial balance. A later one for a day replaces the earlier."""

import re
from collections.abc import Iterable, Iterator

from accounts.reconciliation import feeds
from accounts.reconciliation.loaders.base import Advices, Values, advice
from accounts.reconciliation.loaders.routes import Routes
from custody.core.messages import Refusal, msg
from custody.core.money import ZERO, fen
from custody.core.text import fold
from custody.formats import layouts
from custody.formats.tables import PlainTable
from custody.formats.trial_balances import TRIAL_BALANCE, TrialBalance
from funds.intake import plans
from funds.intake.rows import Fields
from funds.registry.models import Mandate


class TradeLists(Advices):
    layout, is_complete, has_versions = layouts.TRADES, True, True

    def __init__(self) -> None:
        self.kind, self.title = plans.TRADE_LIST, feeds.FEEDS[feeds.MANAGER_TRADES].title

    def advices(self, routes: Routes, table: PlainTable, values: Values) -> Iterator[Fields]:
        sign, gross = 1 if values["side"] == "buy" else -1, fen(values["quantity"] * values["price"])
        interest, charges = (values.get(name) or ZERO for name in ("accrued_interest", "charges"))
        yield advice(
            routes.fund(values.get("fund")),
            feeds.MANAGER_TRADES,
            routes.context.date(values, "trade_date"),
            values["reference"],
            reference=values["reference"],
            subject=routes.security(values["security"]),
            quantity=sign * values["quantity"],
            amount=-sign * gross,
            net=-sign * (gross + interest) - charges if "charges" in values else None,
            counterparty=values.get("counterparty") or "",
        )


def named_in(table: TrialBalance, mandates: Iterable[Mandate]) -> list[Mandate]:
    """The funds that its titles name, by code or in full."""
    titles = " ".join(table.titles)
    codes = set(re.findall(r"(?<![\d.-])\d{6}(?![\d.-])", titles))
    return [each for each in mandates if each.fund.code in codes or fold(each.fund.name) in fold(titles)]


class TrialBalances(Advices):
    layout, is_complete, has_versions = TRIAL_BALANCE, True, True

    def advices(self, routes: Routes, table: TrialBalance, values: Values) -> Iterator[Fields]:
        named = named_in(table, routes.context.mandates.values())
        mandate = routes.fund(values["fund"] or (named[0].fund.code if len(named) == 1 else None))
        given, day = routes.context.file.given_date, routes.context.date({"date": values["date"] or table.day}, "date")
        if given and given != day:
            raise Refusal(msg("This is for another day: {day}, not {expected}.", day=day, expected=given))
        fields = {"subject": values["account"], "memo": values["name"] or "", "amount": values["balance"]}
        yield advice(mandate, feeds.TRIAL_BALANCE, day, values["account"], **fields)
