"""Who may instruct, by when, and how the fund settles. The general cut-off and lead time are in `timetable`."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import Field, StringConstraints, model_validator

from custody.core.calendars import Calendar
from custody.core.deadlines import due_after
from custody.core.messages import Message, Refusal, msg, verbatim
from funds.terms.parts import Clause, Item, Section, joined, percent

CLOCK = r"^([01]\d|2[0-3]):[0-5]\d$"
Clock = Annotated[str, StringConstraints(pattern=CLOCK)]
Days = Annotated[int, Field(ge=0, le=30)]
Expense = Literal["audit", "legal", "meeting", "trading", "disclosure", "bank", "account", "litigation"]

EXPENSES: dict[Expense, Message] = {
    "audit": msg("Accountants' fees"),
    "legal": msg("Lawyers' fees"),
    "meeting": msg("Costs of a holders' meeting"),
    "trading": msg("Trading charges"),
    "disclosure": msg("Costs of disclosure"),
    "bank": msg("Bank charges"),
    "account": msg("Opening and keeping accounts"),
    "litigation": msg("Arbitration and litigation"),
}
BUSINESSES = {
    "interbank": msg("Cut-off for interbank settlement"),
    "new_issue": msg("Cut-off for new issues"),
    "gross": msg("Cut-off for exchange trades that settle gross"),
    "redemption": msg("Cut-off for redemption money"),
}


class Authorisation(Section):
    """The manager's notice of who may send and sign. It never takes effect before the time that it states."""

    needs_confirmation: bool = Field(True, description="Not in effect before the custodian confirms it.")
    first_needs_original: bool = Field(False, description="The first is confirmed only on its original.")
    notice_days: Days = Field(0, description="Working days' notice that a change needs.")
    original_days: Days | None = Field(None, description="Working days allowed for delivering the original.")
    original_counted_from: Literal["effect", "sending"] = "effect"
    clause: Clause | None = None


class CutOff(Section):
    """With no time, the general cut-off applies."""

    time: Clock | None = None
    clause: Clause | None = None


class CutOffs(Section):
    interbank: CutOff = CutOff()
    new_issue: CutOff = CutOff()
    gross: CutOff = CutOff()
    redemption: CutOff = CutOff()


class Hours(Section):
    """The custodian's working hours, in which a lead time may be counted."""

    opens: Clock = "09:00"
    breaks: Clock = "11:30"
    resumes: Clock = "13:00"
    closes: Clock = "17:00"

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.opens < self.breaks <= self.resumes < self.closes:
            raise Refusal(msg("The working hours must be in order."))
        return self


class Registrar(Section):
    """Money to and from the registrar's clearing account. Days are working days after the application."""

    netted: bool = True
    subscription_days: Days | None = None
    redemption_days: Days | None = None
    receive_by: Clock | None = None
    pay_by: Clock | None = None
    clause: Clause | None = None

    def settles_on(self, calendar: Calendar, applied: date, *, is_redemption: bool) -> date | None:
        """None where the agreement names no day."""
        days = self.redemption_days if is_redemption else self.subscription_days
        return None if days is None else due_after(calendar, applied, days, "working_days").date


class Exchange(Section):
    """Net settlement with the exchanges. Days are trading days after the trade."""

    top_up_days: int = Field(1, ge=0, le=1)
    top_up_by: Clock = "12:00"
    clause: Clause | None = None
    collateral_percent: Decimal = Field(Decimal(120), ge=100, le=1000, decimal_places=2)
    disposal_days: int = Field(2, ge=1, le=30)
    default_clause: Clause | None = None
    make_good_days: int = Field(2, ge=1, le=30)
    oversale_clause: Clause | None = None
    reserve_clause: Clause | None = None


class Deposits(Section):
    statement_over_months: int = Field(3, ge=0, le=60, description="A longer deposit has quarterly statements.")
    statement_days: Days | None = Field(None, description="Working days after the quarter's end.")
    clause: Clause | None = None


class Payments(Section):
    authorisation: Authorisation = Authorisation()
    cut_offs: CutOffs = CutOffs()
    hours: Hours = Hours()
    registrar: Registrar = Registrar()
    exchange: Exchange = Exchange()
    deposits: Deposits = Deposits()
    expenses: tuple[Expense, ...] = Field(
        ("audit", "legal", "meeting", "trading"), description="What the fund may bear. The default is the law's list."
    )
    expenses_clause: Clause | None = None
    elements_clause: Clause | None = None
    errors_clause: Clause | None = None
    unlawful_clause: Clause | None = None
    money_clause: Clause | None = None

    def describe(self) -> Iterator[Item]:
        yield _authorisation(self.authorisation)
        for name, label in BUSINESSES.items():
            if (cut_off := getattr(self.cut_offs, name)).time:
                yield Item(label, verbatim(cut_off.time), cut_off.clause)
        hours = self.hours
        yield Item(msg("Working hours"), joined(f"{hours.opens}–{hours.breaks}", f"{hours.resumes}–{hours.closes}"))
        yield _registrar(self.registrar)
        yield from _exchange(self.exchange)
        statements = joined(
            msg("For a term of over {months} months", months=self.deposits.statement_over_months),
            self.deposits.statement_days and msg("Within {count} working days", count=self.deposits.statement_days),
        )
        yield Item(msg("Quarterly statements of deposits"), statements, self.deposits.clause)
        expenses = [EXPENSES[name] for name in self.expenses] or [msg("None")]
        yield Item(msg("Expenses that the fund may bear"), joined(*expenses), self.expenses_clause)


def _authorisation(rule: Authorisation) -> Item:
    value = joined(
        msg("In effect once confirmed") if rule.needs_confirmation else msg("In effect at its stated time"),
        rule.first_needs_original and msg("the first needs its original"),
        rule.notice_days and msg("a change needs {count} working days' notice", count=rule.notice_days),
        rule.original_days is not None and msg("the original within {count} working days", count=rule.original_days),
        rule.original_counted_from == "sending" and msg("counted from its sending"),
    )
    return Item(msg("Notice of authorisation"), value, rule.clause)


def _registrar(rule: Registrar) -> Item:
    value = joined(
        msg("Netted") if rule.netted else msg("Not netted"),
        rule.subscription_days is not None and msg("subscriptions on T+{days}", days=rule.subscription_days),
        rule.redemption_days is not None and msg("redemptions on T+{days}", days=rule.redemption_days),
        rule.receive_by and msg("received by {time}", time=rule.receive_by),
        rule.pay_by and msg("paid by {time}", time=rule.pay_by),
    )
    return Item(msg("Settlement with the registrar"), value, rule.clause)


def _exchange(rule: Exchange) -> Iterator[Item]:
    yield Item(msg("Topping up an overdraft"), verbatim(f"T+{rule.top_up_days} {rule.top_up_by}"), rule.clause)
    default = msg(
        "Collateral of {percent}%, sold after T+{days}",
        percent=percent(rule.collateral_percent),
        days=rule.disposal_days,
    )
    yield Item(msg("An overdraft that is not topped up"), default, rule.default_clause)
    make_good = msg("Within {count} working days", count=rule.make_good_days)
    yield Item(msg("Making good an oversale"), make_good, rule.oversale_clause)


def _places(prefix: str, section: str, names: str, clause: str = "clause") -> dict[str, tuple[str, str]]:
    root = f"payments.{section}"
    return {f"{prefix}{name}": (f"{root}.{name}", clause and f"{root}.{clause}") for name in names.split()}


#: For the terms' form: each value's place in the terms, and that of its clause.
PLACES: dict[str, tuple[str, str]] = {
    **_places(
        "authorisation_",
        "authorisation",
        "needs_confirmation first_needs_original notice_days original_days original_counted_from",
    ),
    **{f"{n}_cut_off": (f"payments.cut_offs.{n}.time", f"payments.cut_offs.{n}.clause") for n in BUSINESSES},
    **_places("office_", "hours", "opens breaks resumes closes", ""),
    **_places("registrar_", "registrar", "netted subscription_days redemption_days receive_by pay_by"),
    **_places("", "exchange", "top_up_days top_up_by"),
    **_places("", "exchange", "collateral_percent disposal_days", "default_clause"),
    **_places("", "exchange", "make_good_days", "oversale_clause"),
    **_places("deposit_", "deposits", "statement_over_months statement_days"),
}
