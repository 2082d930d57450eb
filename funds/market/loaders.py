"""Loading securities, prices and corporate actions."""

from abc import abstractmethod
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, TypeVar

from custody.core.messages import msg
from custody.core.money import ZERO, round_to, total, trimmed
from custody.core.securities import AssetClass, is_priced_by_nav
from custody.formats import facts, layouts
from funds.intake import plans
from funds.intake.plans import Context, Use
from funds.intake.rows import Change, Fault, Fields, RowLoader, fault, in_column
from funds.market import rates, selectors
from funds.market.models import CorporateAction, MarketRow, Price, Security
from funds.market.plausibility import far_from, is_far
from funds.market.selectors import Directory
from funds.registry.models import Mandate

M = TypeVar("M", bound=MarketRow)
Values = Mapping[str, Any]


class MarketLoader(RowLoader[M]):
    is_market = True

    @abstractmethod
    def date_of(self, row: M) -> date:
        """No day before this can rest on the row."""

    @abstractmethod
    def bears_on(self, change: Change[M], use: Use) -> bool: ...

    def label(self, row: M) -> str:
        return f"{row.security} {self.date_of(row)}"

    def closed_days(self, changes: Sequence[Change[M]]) -> Iterator[tuple[int, Mandate, date]]:
        rows = [change.sides[0] for change in changes]
        uses = defaultdict(list)
        for use in plans.books().uses(rows[0].custodian, {row.security for row in rows}, min(map(self.date_of, rows))):
            uses[use.security].append(use)
        for change, row in zip(changes, rows, strict=True):
            yield from ((change.row, use.mandate, use.day) for use in uses[row.security] if self.bears_on(change, use))


class Securities(MarketLoader[Security]):
    layout, model, identity, dated_by = layouts.SECURITIES, Security, ("custodian_id", "security"), "security"
    _COUPON_TERMS = frozenset({"coupon_rate", "start_date", "maturity_date", "coupons_per_year"})
    _PARTIES = frozenset({"fund_manager", "fund_custodian"})

    def reader(self, context: Context) -> Callable[[Values], Fields]:
        def read(values: Values) -> Fields:
            if (values.get("coupon_rate") or 0) >= 100:
                raise fault("coupon_rate", msg("{value} is too large.", value=values["coupon_rate"]))
            stated = {name: value for name, value in values.items() if value is not None}
            return stated | {"custodian": context.custodian, "is_provisional": False}

        return read

    def merge(self, old: Security, new: Security) -> None:
        new.attributes = old.attributes | new.attributes

    def overwrites(self, old: Security, new: Security, name: str) -> bool:
        if name == "attributes":
            return not old.attributes.items() <= new.attributes.items()
        return not old.is_provisional and getattr(old, name) not in (None, "")

    def doubts(self, rows: Sequence[Security]) -> Iterator[Fault]:
        for row in rows:
            for heading, cause in facts.in_other_columns(row.attributes)[1].items():
                message = msg("The limits will take {heading} as unknown: {cause}", heading=heading, cause=cause)
                yield row.row, "security", message

    def label(self, row: Security) -> str:
        return row.security

    def date_of(self, row: Security) -> date:
        return date.min

    def closed_days(self, changes: Sequence[Change[Security]]) -> Iterator[tuple[int, Mandate, date]]:
        if material := [change for change in changes if self._is_material(change)]:
            yield from super().closed_days(material)

    def _is_material(self, change: Change[Security]) -> bool:
        """A day that needed a fund's manager or custodian would have waited for it, so filling one in is harmless."""
        parties = any(getattr(change.old, name) for name in self._PARTIES.intersection(change.differing))
        is_bond = change.sides[0].asset_class.bears_interest
        discounts = "issue_price" in change.differing and not change.sides[-1].coupon_rate
        return parties or (is_bond and (discounts or not self._COUPON_TERMS.isdisjoint(change.differing)))

    def bears_on(self, change: Change[Security], use: Use) -> bool:
        return True

    def check(self, changes: Sequence[Change[Security]]) -> Iterator[Fault]:
        for change in changes:
            old, new = change.old, change.new
            if new and new.start_date and new.maturity_date and new.maturity_date <= new.start_date:
                yield (
                    change.row,
                    "maturity_date",
                    msg("{later} is before {earlier}.", later=new.maturity_date, earlier=new.start_date),
                )
            if (
                old
                and new
                and old.asset_class != new.asset_class
                and plans.books().has_dealt_in(old.custodian, old.security)
            ):
                message = msg(
                    "{code} is in the books as {category}, and cannot move to another account.",
                    code=old.security,
                    category=old.category,
                )
                yield change.row, "category", message


class Prices(MarketLoader[Price]):
    layout, model, identity, dated_by = layouts.PRICES, Price, ("custodian_id", "security", "date"), "date"

    def reader(self, context: Context) -> Callable[[Values], Fields]:
        directory = Directory(context.custodian)

        def read(values: Values) -> Fields:
            security = in_column("security", directory.find, values["security"])
            fields = {
                "custodian": context.custodian,
                "security": security.security,
                "date": context.date(values, "date"),
            }
            if (income := values.get("income_per_10k")) is not None:
                if security.asset_class != AssetClass.FUND:
                    raise fault("income_per_10k", msg("{code} is not a fund.", code=security.security))
                fields["income_per_10k"] = income
            price, is_full = _choose_price(security, values)
            if price is None and income is None:
                raise fault(
                    "price", msg("{code} is valued at its close, and the row has only a NAV.", code=security.security)
                )
            if price is None:
                return fields
            rate = rates.rate_of(security.security, values)
            in_yuan = round_to(price * rate, 12) if rate else price
            return fields | {"price": in_yuan, "is_full": is_full, "exchange_rate": rate}

        return read

    def overwrites(self, old: Price, new: Price, name: str) -> bool:
        return getattr(old, name) is not None

    def doubts(self, rows: Sequence[Price]) -> Iterator[Fault]:
        custodian, codes, days = rows[0].custodian, {row.security for row in rows}, [row.date for row in rows]
        known, last = selectors.securities(custodian, codes), dict[str, Decimal]()
        series = {(p.security, p.date): p for p in (*selectors.prices(custodian, codes, min(days), max(days)), *rows)}
        for (code, _), row in sorted(series.items()):
            if row.price:
                if row.pk is None and code in last and is_far(known[code], row.price, last[code]):
                    yield row.row, "price", far_from(row.price, last[code])
                last[code] = row.price

    def date_of(self, row: Price) -> date:
        return row.date

    def bears_on(self, change: Change[Price], use: Use) -> bool:
        if change.differing == ["exchange_rate"] and change.sides[0].exchange_rate is None:
            return False  # the same price in yuan, from a file that is sent again
        if any(side.income_per_10k is not None and use.since < side.date <= use.day for side in change.sides):
            return True
        return use.priced_on is not None and use.priced_on <= change.sides[0].date <= use.day


def _choose_price(security: Security, values: Values) -> tuple[Decimal | None, bool]:
    is_bond = security.asset_class.bears_interest
    by_nav = security.asset_class == AssetClass.FUND and is_priced_by_nav(security.security, security.category)
    if by_nav and values.get("nav"):
        return values["nav"], False
    if values.get("price"):
        return values["price"], is_bond and values.get("basis") == "full"
    return values.get("full_price"), is_bond


class CorporateActions(MarketLoader[CorporateAction]):
    layout, model = layouts.CORPORATE_ACTIONS, CorporateAction
    identity, dated_by = ("custodian_id", "security", "ex_date"), "ex_date"
    _OF_SHARES = ("cash_per_share", "bonus_per_share", "split_ratio")
    _BLANKS: Values = {"cash_per_share": ZERO, "bonus_per_share": ZERO, "is_default": False}

    def reader(self, context: Context) -> Callable[[Values], Fields]:
        directory = Directory(context.custodian)

        def read(values: Values) -> Fields:
            security = in_column("security", directory.find, values["security"])
            code, is_bond = security.security, security.asset_class.bears_interest
            if is_bond and any(values.get(name) for name in self._OF_SHARES):
                raise fault("security", msg("{code} is a bond: its coupons follow from its terms.", code=code))
            if (rate := values.get("coupon_rate")) is not None and not (is_bond and security.coupon_rate):
                raise fault("coupon_rate", msg("{code} has no coupon to reset.", code=code))
            if (rate or 0) >= 100:
                raise fault("coupon_rate", msg("{value} is too large.", value=rate))
            _check_event(security, values)
            row = rates.in_yuan(code, values, {"cash_per_share": 8})
            stated = {name: self._BLANKS.get(name) if value is None else value for name, value in row.items()}
            paid_on = values.get("pay_date") or values["ex_date"]
            return stated | {"custodian": context.custodian, "security": code, "pay_date": paid_on}

        return read

    def date_of(self, row: CorporateAction) -> date:
        return row.ex_date

    def bears_on(self, change: Change[CorporateAction], use: Use) -> bool:
        """What changes a bond's terms bears on every later day too."""
        lasts = any(side.coupon_rate is not None or side.principal_repaid or side.is_default for side in change.sides)
        return (lasts or use.since < change.sides[0].ex_date) and change.sides[0].ex_date <= use.day

    def check(self, changes: Sequence[Change[CorporateAction]]) -> Iterator[Fault]:
        repaying = {c.new.security: c for c in changes if c.new and c.new.principal_repaid}
        stored = CorporateAction.objects.current().filter(
            custodian=changes[0].sides[0].custodian, security__in=repaying
        )
        rows = [*stored.exclude(pk__in=[c.old.pk for c in changes if c.old]), *(c.new for c in changes if c.new)]
        for code, change in repaying.items():
            repaid = total(row.principal_repaid or ZERO for row in rows if row.security == code)
            if repaid > 100:
                message = msg("{code} would repay {amount} of 100 of face.", code=code, amount=trimmed(repaid))
                yield change.row, "principal_repaid", message


def _check_event(security: Security, values: Values) -> None:
    for name in ("principal_repaid", "is_default"):
        if values.get(name) and not security.asset_class.bears_interest:
            raise fault(name, msg("{code} is not a bond, and bears no interest.", code=security.security))
    if values.get("is_default") and (ends := security.maturity_date) and ends < values["ex_date"]:
        raise fault("ex_date", msg("{code} matured on {day}.", code=security.security, day=ends))
