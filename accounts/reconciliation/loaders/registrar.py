"""Loading the registrar's confirmations, dividends and NAVs. Rows go to funds and classes by their code."""

from collections.abc import Iterator
from datetime import date
from functools import cache

from accounts.reconciliation import feeds
from accounts.reconciliation.feeds import OUTFLOWS, UNIT_NAV, UNITS
from accounts.reconciliation.loaders import booking
from accounts.reconciliation.loaders.base import Advices, Values, advice
from accounts.reconciliation.loaders.routes import Routes
from custody.core.messages import msg
from custody.formats import registrar
from custody.formats.tables import PlainTable, Record
from funds.intake.plans import Plan
from funds.intake.rows import Fields, fault
from funds.registry import selectors as funds
from funds.registry.models import Mandate

_DEAL = ("reference", "type", "application_date", "confirmation_date", "settlement_date", "units", "amount")


class Confirmations(Advices):
    layout = registrar.CONFIRMATIONS

    def advices(self, routes: Routes, table: PlainTable, values: Values) -> Iterator[Fields]:
        if values["is_one_leg"] and not routes.knows(values["code"]):
            return
        day, kind = values["confirmation_date"], values["type"]
        mandate, name = routes.share_class(values["code"], day)
        deal = {field: values[field] for field in (*_DEAL, "fee_to_fund")} | {"fund": mandate.fund.code}
        if kind != "adjustment" and not values["application_date"]:
            raise fault("application_date", msg("The cell is empty."))
        sign = -1 if kind in OUTFLOWS else 1
        yield advice(
            mandate,
            feeds.CONFIRMATIONS,
            mandate.start if kind == "initial" else day,
            values["reference"],
            reference=values["reference"],
            subject=name,
            quantity=sign * values["units"],
            amount=sign * values["amount"],
            deal=None if kind == "adjustment" else deal | {"share_class": name},
        )

    def extend(self, plan: Plan, routes: Routes, read: PlainTable) -> None:
        calendar = funds.calendar()

        @cache
        def settles_on(mandate: Mandate, kind: str, applied: date, confirmed: date) -> date | None:
            if kind == "initial":
                return mandate.start
            rule = routes.terms_of(mandate)(applied).payments.registrar
            day = rule.settles_on(calendar, applied, is_redemption=kind in OUTFLOWS)
            return day and max(day, confirmed)

        for record in read.records:
            if (deal := record.values["deal"]) and not deal["settlement_date"]:
                dates = deal["application_date"], deal["confirmation_date"]
                deal["settlement_date"] = settles_on(record.values["mandate"], deal["type"], *dates)
        booking.book(plan, routes.context, read, booking.FLOWS)


class Dividends(Advices):
    """Only each class's total is kept. A distribution comes in a file for each distributor, named by its first row."""

    layout, adds_up = registrar.DIVIDENDS, True

    def advices(self, routes: Routes, table: PlainTable, values: Values) -> Iterator[Fields]:
        mandate, name = routes.share_class(values["code"], values["date"])
        fields = {"reference": values["reference"], "memo": name, "amount": -values["amount"]}
        yield advice(mandate, feeds.DIVIDENDS, values["date"], name, **fields)

    def named(self, routes: Routes, read: PlainTable) -> list[Record]:
        for record in (records := super().named(routes, read)):
            record.values["key"] += f"|{record.values['reference'] or routes.context.file.stored.sha256[:16]}"
        return records


class Navs(Advices):
    layout, has_versions = registrar.NAVS, True

    def advices(self, routes: Routes, table: PlainTable, values: Values) -> Iterator[Fields]:
        mandate, name = routes.share_class(values["code"], values["date"])
        for figure in (UNIT_NAV, UNITS):
            if values[figure] is not None:
                subject = f"{figure} {name}"
                yield advice(mandate, feeds.NAVS, values["date"], subject, subject=subject, quantity=values[figure])
