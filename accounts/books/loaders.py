"""Loading a fund's trades, subscriptions and redemptions, and placements."""

from abc import abstractmethod
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from datetime import date
from functools import cache
from typing import Any, ClassVar, TypeVar

from accounts.books import inputs, selectors, shortfalls
from accounts.books.engine.measures import SidePocket, Suspension
from accounts.books.models import Book, BookRow, Flow, Placement, Trade
from custody.core.dates import business_today
from custody.core.messages import msg
from custody.core.money import ZERO, fen, trimmed
from custody.formats import layouts
from funds.intake.plans import Context
from funds.intake.rows import Change, Fault, Fields, RowLoader, fault, in_column
from funds.market import rates
from funds.market import selectors as market
from funds.market.plausibility import far_from, is_far
from funds.market.selectors import Directory
from funds.registry import selectors as registry
from funds.registry.models import Mandate

M = TypeVar("M", bound=BookRow)
Values = Mapping[str, Any]
#: The blank values of the optional fields that no entry depends on.
_UNBOOKED = {"counterparty": "", "settlement_method": "", "is_withdrawable": False, "is_confirmed": False}
_BLANKS = {"accrued_interest": ZERO, "charges": ZERO, "fee_to_fund": ZERO, **_UNBOOKED}
_BLANKS |= {"is_full": False, "is_new_issue": False, "commission": ZERO, "broker": ""}
#: What a trade may give in Hong Kong dollars, and the decimals that each keeps in yuan.
IN_DOLLARS = {"price": 8, "accrued_interest": 2, "charges": 2, "commission": 2}


#: Each gives the references of a book's sales that the depository has confirmed by some other way than their file.
confirmed_sales: list[Callable[[Book], Collection[str]]] = []


def _is_unbooked(change: Change[M]) -> bool:
    """Whether it changes only what no entry depends on."""
    return bool(change.differing) and set(change.differing) <= _UNBOOKED.keys()


class BookLoader(RowLoader[M]):
    identity = ("book_id", "reference")
    #: The field with the day on which a row is booked.
    booked_on: ClassVar[str]

    @abstractmethod
    def completer(self, context: Context) -> Callable[[Book, Fields], Fields]:
        """Checks a row against its fund, and gives the fields that the file left out or spelt loosely."""

    def reader(self, context: Context) -> Callable[[Values], Fields]:
        book_of, complete = cache(selectors.book_of), self.completer(context)

        def read(values: Values) -> Fields:
            fields = {name: _BLANKS.get(name) if value is None else value for name, value in values.items()}
            book = book_of(in_column("fund", context.mandate, fields.pop("fund", None)))
            completed: Fields = fields | complete(book, fields) | {"book": book}
            return rates.in_yuan(completed.get("security", ""), completed, IN_DOLLARS)

        return read

    def label(self, row: M) -> str:
        return row.reference

    def mandate_of(self, row: M) -> Mandate:
        return row.book.mandate

    def by_book(self, changes: Sequence[Change[M]]) -> dict[Book, list[Change[M]]]:
        grouped = defaultdict(list)
        for change in changes:
            grouped[change.sides[-1].book].append(change)
        return grouped

    def closed_days(self, changes: Sequence[Change[M]]) -> Iterator[tuple[int, Mandate, date]]:
        for book, own in self.by_book(changes).items():
            first, last = selectors.first_bookable(book), selectors.ever_closed_through(book)
            for change in own:
                day = min(getattr(side, self.booked_on) for side in change.sides)
                if first <= day <= last and not _is_unbooked(change):
                    yield change.row, book.mandate, day

    def check(self, changes: Sequence[Change[M]]) -> Iterator[Fault]:
        for book, own in self.by_book(changes).items():
            first = selectors.first_bookable(book)
            early = [(c.row, day) for c in own if c.new and (day := getattr(c.new, self.booked_on)) < first]
            for row, day in early:
                if day < (effective := book.mandate.fund.effective):
                    message = msg(
                        "{day} is before the fund's effective date, {effective}.", day=day, effective=effective
                    )
                else:
                    message = msg("{day} is closed for good: the opening balances already include it.", day=day)
                yield row, self.dated_by, message
            late = [c.row for c in own if c.new and getattr(c.new, self.booked_on) > book.mandate.end]
            for row in late:
                yield row, self.dated_by, msg("This custodian's books end on {day}.", day=book.mandate.end)
            if not early and not late:
                yield from self.check_book(book, own)

    def check_book(self, book: Book, changes: Sequence[Change[M]]) -> Iterator[Fault]:
        return iter(())


def _row_of(changes: Sequence[Change[M]], reference: str) -> int:
    """A shortfall may fall on a row that was loaded earlier. The first of these changes then answers for it."""
    return next((change.row for change in changes if change.sides[0].reference == reference), changes[0].row)


class Trades(BookLoader[Trade]):
    layout, model, dated_by, booked_on = layouts.TRADES, Trade, "trade_date", "trade_date"

    def completer(self, context: Context) -> Callable[[Book, Fields], Fields]:
        directory = Directory(context.custodian)
        confirmed = cache(lambda book: {reference for source in confirmed_sales for reference in source(book)})

        def complete(book: Book, fields: Fields) -> Fields:
            security, day = (
                in_column("security", directory.find, fields["security"]),
                context.date(fields, "trade_date"),
            )
            code, is_bond = security.security, security.asset_class.bears_interest
            if fields["settlement_date"] < day:
                raise fault(
                    "settlement_date", msg("{later} is before {earlier}.", later=fields["settlement_date"], earlier=day)
                )
            is_past = is_bond and security.maturity_date and security.maturity_date <= day
            if is_past and inputs.securities_on(context.custodian, [code], day)[code].has_matured(day):
                raise fault("trade_date", msg("{code} matured on {day}.", code=code, day=security.maturity_date))
            if fields.get("is_new_issue") and fields["side"] != "buy":
                raise fault("is_new_issue", msg("A new issue is bought, not sold."))
            if (fields.get("accrued_interest") or fields.get("is_full")) and not is_bond:
                raise fault("accrued_interest", msg("{code} is not a bond, and bears no interest.", code=code))
            stands = {"is_confirmed": True} if fields["reference"] in confirmed(book) else {}
            return {"security": code, "trade_date": day} | stands

        return complete

    def overwrites(self, old: Trade, new: Trade, name: str) -> bool:
        return name != "is_confirmed" or old.is_confirmed

    def doubts(self, rows: Sequence[Trade]) -> Iterator[Fault]:
        custodian, today = rows[0].book.mandate.organisation, business_today()
        known, state_of = market.securities(custodian, {row.security for row in rows}), cache(selectors.state_before)
        for row in rows:
            state = state_of(row.book)
            if row.trade_date > today:
                yield row.row, "trade_date", msg("{day} has not come yet.", day=row.trade_date)
            if (mark := state.marks.get(row.security)) and is_far(known[row.security], row.price, mark.price):
                yield row.row, "price", far_from(row.price, mark.price)
            if 0 < state.net_assets < (gross := fen(row.quantity * row.price)):
                yield row.row, "quantity", msg("The trade, at {amount}, is larger than the fund.", amount=f"{gross:,f}")

    def check_book(self, book: Book, changes: Sequence[Change[Trade]]) -> Iterator[Fault]:
        yield from self._bought_into_pockets(book, changes)
        for move, held in shortfalls.oversales(book, changes):
            message = msg(
                "Trade {reference} sells {quantity} of {code}, more than the {held} held.",
                reference=move.reference,
                quantity=trimmed(-move.quantity),
                code=move.subject,
                held=trimmed(held),
            )
            yield _row_of(changes, move.reference), "quantity", message

    def _bought_into_pockets(self, book: Book, changes: Sequence[Change[Trade]]) -> Iterator[Fault]:
        pockets = selectors.measures(book, SidePocket)
        for row in (change.new for change in changes if change.new and change.new.side == "buy"):
            if any(row.security in each.securities and each.first < row.trade_date for each in pockets):
                before = selectors.state_before(book, row.trade_date)
                if row.security in selectors.all_holdings(book, before):
                    yield row.row, "security", msg("{code} is in a side pocket, which only sells.", code=row.security)


class Flows(BookLoader[Flow]):
    layout, model, dated_by, booked_on = layouts.FLOWS, Flow, "confirmation_date", "booking_date"

    def completer(self, context: Context) -> Callable[[Book, Fields], Fields]:
        terms_of = cache(registry.terms_of)

        def complete(book: Book, fields: Fields) -> Fields:
            if fields["type"] == "initial":
                day = book.mandate.fund.effective
                confirmed = fields.get("confirmation_date") or day
            else:
                day = confirmed = context.date(fields, "confirmation_date")
                if not fields["application_date"] <= day <= fields["settlement_date"]:
                    raise fault("confirmation_date", msg("{day} is not between application and settlement.", day=day))
            classes = terms_of(book.mandate)(day).classes
            name = fields.get("share_class") or (classes[0] if len(classes) == 1 else "")
            if name not in classes:
                raise fault(
                    "share_class",
                    msg("The class “{name}” is unknown. The fund has: {names}.", name=name, names=", ".join(classes)),
                )
            return {"share_class": name, "confirmation_date": confirmed, "booking_date": day}

        return complete

    def doubts(self, rows: Sequence[Flow]) -> Iterator[Fault]:
        suspensions = cache(lambda book: selectors.measures(book, Suspension))
        for row in rows:
            if any(each.covers(row.application_date) for each in suspensions(row.book)):
                yield row.row, "application_date", msg("Valuation was suspended on {day}.", day=row.application_date)

    def check_book(self, book: Book, changes: Sequence[Change[Flow]]) -> Iterator[Fault]:
        for move, held in shortfalls.overredemptions(book, changes):
            message = msg(
                "{reference} redeems {units} units of class {name}, more than the {held} in issue.",
                reference=move.reference,
                units=-move.quantity,
                name=move.subject,
                held=held,
            )
            yield _row_of(changes, move.reference), "units", message


class Placements(BookLoader[Placement]):
    layout, model, dated_by, booked_on = layouts.PLACEMENTS, Placement, "start_date", "start_date"

    def completer(self, context: Context) -> Callable[[Book, Fields], Fields]:
        def complete(book: Book, fields: Fields) -> Fields:
            if fields["rate"] >= 100:
                raise fault("rate", msg("{value} is too large.", value=fields["rate"]))
            return {}

        return complete
