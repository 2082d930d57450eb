"""Reading a closed day, and all that is known around it, into the portfolio that the limits judge."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import partial
from itertools import islice
from operator import attrgetter
from typing import Any

from django.db.models import QuerySet

from accounts.books import inputs
from accounts.books import selectors as books
from accounts.books.engine import gauges
from accounts.books.models import Book, Day, Placement, Trade
from accounts.money import selectors as money
from accounts.valuation.rules.statement import of_books
from custody.access.models import Organisation
from custody.access.roles import Side
from custody.core.attributes import read_rating
from custody.core.calendars import Calendar
from custody.core.dates import DAY
from custody.core.deadlines import last_working_day
from custody.core.messages import Refusal
from custody.core.money import total
from custody.core.securities import AssetClass, asset_class_of
from custody.core.text import party_key
from custody.formats.facts import in_other_columns
from custody.runtime.compiled import compiled
from funds.market import selectors as market
from funds.market.editions import remembered
from funds.market.facts import facts_on
from funds.market.models import Security
from funds.registry import selectors as funds
from funds.registry.models import Mandate
from reporting.supervision.models import LISTS, Consent, NameList
from reporting.supervision.rules import building, periods, reference
from reporting.supervision.rules.building import Builder, amount_of
from reporting.supervision.rules.lists import Allowance, Lists
from reporting.supervision.rules.portfolio import Portfolio

DealRow = building.Trade | building.Placement
#: A day's net redemptions above this percentage of the units before are a 巨额赎回.
_LARGE_REDEMPTION = 10
#: So many trading days, and the net redemptions in percent that make a run of them.
_RUNS = {3: 20, 5: 30}
_REDEEMING = {"large_redemption", "run_of_redemptions"}
_OUTFLOWS = ("redemption", "switch_out")


def _security(row: Security) -> reference.Security:
    facts: dict[str, Any] = {name: getattr(row, name) for name in ("start_date", "maturity_date", "issue_size")}
    if row.rating:
        with suppress(Refusal):  # it is then unknown
            facts["issuer_rating"] = read_rating(row.rating)
    facts |= in_other_columns(row.attributes)[0]
    is_bare_stock = row.is_provisional and row.asset_class == AssetClass.STOCK
    issuer = row.issuer or (reference.company_named(row.name) if is_bare_stock else "")
    known = {name: value for name, value in facts.items() if value is not None}
    descriptions = (row.category,) if row.asset_class == AssetClass.STOCK else (row.category, row.name)
    return reference.Security(row.name, row.asset_class, descriptions, issuer, known)


def reference_on(
    custodian: Organisation, day: date, codes: Collection[str], banks: Iterable[str]
) -> reference.Reference:
    """With the other listings of the companies whose stock is among them."""
    read = partial(remembered, custodian, ("reference", day), read=partial(_read_securities, custodian, day))
    known = read(codes)
    if stocks := [code for code, each in known.items() if each.asset_class == AssetClass.STOCK]:
        companies = {row.issuer for row in market.securities(custodian, stocks).values() if row.issuer}
        listings = remembered(custodian, "listings", companies, partial(_listings, custodian))
        known |= read([code for own in listings.values() for code in own])
    return _with_parties(custodian, day, known, banks)


def _with_parties(
    custodian: Organisation, day: date, known: Mapping[str, reference.Security], banks: Iterable[str] = ()
) -> reference.Reference:
    named = {name for each in known.values() for name in (each.issuer, each.facts.get("originator"))}
    return reference.Reference(known, facts_on(custodian, {party_key(n) for n in (*named, *banks) if n}, day))


def _read_securities(custodian: Organisation, day: date, codes: Collection[str]) -> dict[str, reference.Security]:
    known = {code: _security(row) for code, row in market.securities(custodian, codes).items()}
    known |= {code: known[code].with_facts(facts) for code, facts in facts_on(custodian, known, day).items()}
    return _with_parties(custodian, day, known).profiled()


def _listings(custodian: Organisation, companies: Collection[str]) -> dict[str, list[str]]:
    found = defaultdict(list)
    rows = Security.objects.current().filter(custodian=custodian, issuer__among=companies)
    for company, code, category in rows.values_list("issuer", "security", "category"):
        if asset_class_of(category) == AssetClass.STOCK:
            found[company].append(code)
    return found


def _with_resets(
    custodian: Organisation, known: Mapping[str, reference.Security], day: date
) -> dict[str, reference.Security]:
    """A floater's next reset as the books have it, so that both give one average term."""
    bonds = inputs.dated_securities(custodian, known, day)
    resets = {code: {"floating": True, "reset_date": b.next_reset} for code, b in bonds.items() if b.next_reset}
    return {**known, **{code: known[code].with_facts(new) for code, new in resets.items()}}


@compiled
def _trades(book: Book, first: date, last: date) -> QuerySet[Trade, Any]:
    trades = Trade.objects.current().filter(book=book, trade_date__range=(first, last))
    return trades.order_by("trade_date", "pk").values_list(*building.Trade._fields)


@compiled
def _placements(book: Book, first: date, last: date) -> QuerySet[Placement, Any]:
    placements = Placement.objects.current().filter(book=book, start_date__range=(first, last))
    return placements.order_by("pk").values_list(*building.Placement._fields)


def deals_between(book: Book, first: date, last: date) -> list[DealRow]:
    return [
        *map(building.Trade._make, _trades(book, first, last)),
        *map(building.Placement._make, _placements(book, first, last)),
    ]


@compiled
def _consents(mandate: int, day: date) -> QuerySet[Consent]:
    return Consent.objects.filter(mandate=mandate, in_force_from__lte=day, last__gte=day).order_by("pk")


@compiled
def _lists_in_force(mandate: Mandate, day: date, kinds: Collection[str]) -> QuerySet[NameList, tuple[str, str, Any]]:
    found = NameList.objects.filter(mandate=mandate, in_force_from__lte=day, kind__among=kinds)
    latest = found.order_by("kind", "side", "-in_force_from", "-pk").distinct("kind", "side")
    return latest.values_list("kind", "side", "entries")


def _allowances(book: Book, day: date, before: date) -> list[Allowance]:
    """Less what deals before the given day have used."""
    found = []
    for consent in _consents(book.mandate_id, day):
        assert consent.in_force_from
        earlier = deals_between(book, consent.in_force_from, before - DAY)
        traded = {row.security for row in earlier if isinstance(row, building.Trade)}
        issuers = {code: row.issuer for code, row in market.securities(book.mandate.organisation, traded).items()}
        subject = consent.subject if consent.subject in traded or "." in consent.subject else party_key(consent.subject)
        used = total(
            amount_of(row)
            for row in earlier
            if subject
            in (
                (row.security, party_key(issuers[row.security]))
                if isinstance(row, building.Trade)
                else (party_key(row.counterparty),)
            )
        )
        found.append(Allowance(consent.kind, subject, consent.amount - used))
    return found


class Reader:
    """One fund's closed day. `on` is a later day to judge it as of, with deals that are not yet booked."""

    def __init__(self, closed: Day, calendar: Calendar, on: date | None = None, extra: Sequence[DealRow] = ()) -> None:
        self.closed, self.calendar, self.day = closed, calendar, on or closed.date
        self.book, self.mandate = closed.book, closed.book.mandate
        self.terms = funds.terms_of(self.mandate)(self.day)
        self.manager = funds.manager_on(self.mandate, self.day)
        self.first = closed.date + DAY if on else closed.since + DAY
        self.rows = [] if closed.is_opening and not on else deals_between(self.book, self.first, self.day)
        standing = inputs.placements_running(self.book, closed.date, closed.date)
        placed = {row.reference: building.Placement(*attrgetter(*building.Placement._fields)(row)) for row in standing}
        dealt = [*self.rows, *extra, *placed.values()]
        codes = {*closed.state.holdings, *(row.security for row in dealt if isinstance(row, building.Trade))}
        banks = {row.counterparty for row in dealt if isinstance(row, building.Placement)}
        known = reference_on(self.mandate.organisation, self.day, codes, banks)
        if self.terms.money:
            known.securities = _with_resets(self.mandate.organisation, known.securities, self.day)
        self.builder = Builder(self.day, known, self._lists(has_deals=bool(self.rows or extra)), placed)

    def _lists(self, *, has_deals: bool) -> Lists:
        mandate: Mandate = self.mandate
        entries: dict[str, dict[str, frozenset[str]]] = {}
        sides = set()
        for kind, side, listed in _lists_in_force(mandate, self.day, LISTS if has_deals else ["related_parties"]):
            methods = entries.setdefault(kind, defaultdict(frozenset))
            for name, method in listed:
                methods[name if kind == "pool" else party_key(name)] |= {method}
            sides |= {side} if kind == "related_parties" else set()
        parties = map(party_key, (mandate.organisation.name, self.manager.organisation.name))
        return Lists(
            {kind: dict(listed) for kind, listed in entries.items()},
            self.terms.supervision.open_unless_listed,
            frozenset({*parties, *entries.get("related_parties", ())}),
            sides == set(Side.values),
            _allowances(self.book, self.day, self.first) if has_deals else (),
        )

    def held(self) -> Portfolio:
        """What the closed day left, with no deals."""
        state, fund, terms = self.closed.state, self.mandate.fund, self.terms
        dealing = funds.open_periods(fund) if terms.operation == "periodic_open" else []
        traits = periods.traits_on(terms, dealing, self.day) | self._redemptions()
        portfolio = self.builder.portfolio(of_books(state, {}), self.calendar, traits, self._unpriced())
        return replace(
            self._with_money_measures(portfolio) if terms.money else portfolio,
            is_building_up=periods.is_building_up(terms, fund.effective, self.day),
            closed_until=periods.closed_until(dealing, self.day),
        )

    def portfolio(self) -> Portfolio:
        """The closed day, with its own deals."""
        held, closed = self.held(), self.closed
        by_code = {position.code: position for position in held.positions}
        was_building_up = periods.is_building_up(self.terms, self.mandate.fund.effective, closed.since)
        return replace(
            held,
            deals=None if closed.is_opening else [self.builder.deal(row, by_code) for row in self.rows],
            is_first_bound=was_building_up and not held.is_building_up,
        )

    def _unpriced(self) -> set[str]:
        """Where no stock has the day's price, it is the prices that are missing, and nothing is known to be halted."""
        marks, known = self.closed.state.marks, self.builder.reference.securities
        last = last_working_day(self.calendar, self.closed.date)
        stocks = {code for code in self.closed.state.holdings if known[code].asset_class == AssetClass.STOCK}
        old = {code for code in stocks if marks[code].date < last}
        return set() if old == stocks else old

    def _redemptions(self) -> set[str]:
        limits = self.terms.supervision.limits
        if not (self.terms.money or any(_REDEEMING.intersection((*each.when, *each.unless)) for each in limits)):
            return set()
        dates = list(islice(self._trading_days(), max(_RUNS)))
        rows = [(f.booking_date, f.type, f.units) for f in inputs.flows_between(self.book, dates[-1], self.closed.date)]
        units = total(nav.units for nav in self.closed.state.classes.values())

        def excess(first: date, percent: int) -> Decimal:
            out = total(n if kind in _OUTFLOWS else -n for day, kind, n in rows if day >= first)
            return 100 * out - percent * (units + out)

        is_large = excess(dates[0], _LARGE_REDEMPTION) > 0
        is_run = any(excess(dates[count - 1], percent) >= 0 for count, percent in _RUNS.items())
        return {name for name, holds in (("large_redemption", is_large), ("run_of_redemptions", is_run)) if holds}

    def _trading_days(self) -> Iterator[date]:
        """Backwards from the closed day."""
        day = self.closed.date + DAY
        while True:
            yield (day := last_working_day(self.calendar, day - DAY))

    def _with_money_measures(self, portfolio: Portfolio) -> Portfolio:
        state, dates = self.closed.state, list(islice(self._trading_days(), 2))
        states = {day: state if day == state.date else books.state_before(self.book, day + DAY) for day in dates}
        gaps = [(s.gauges.shadow_gap, s.net_assets) for day, s in states.items() if s.gauges and s.date == day]
        dues = (due for due in state.dues if due.key.account == "3003")
        return replace(
            portfolio,
            top_ten=money.top_ten_on(self.mandate, self.closed.date, self.calendar),
            shadow_gaps=gaps,
            on_demand=total(n for key, n in state.balances.items() if gauges.is_on_demand(key)),
            settling=total(due.amount * gauges.trading_days_until(self.calendar, state.date, due.date) for due in dues),
        )
