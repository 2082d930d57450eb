"""The registrar's result: how much of each class's distribution is paid in cash, and what the rest has bought."""

from collections.abc import Iterator, Mapping
from typing import Any

from accounts.books import payouts
from accounts.books import selectors as books
from accounts.payments import dues
from custody.core.dates import business_today
from custody.core.messages import Message, Refusal, msg, refuse_any
from custody.core.money import ZERO
from custody.workflows.forms import ReasonForm
from custody.workflows.payloads import decode, encode
from custody.workflows.steps import Act, Facts, Step
from funds.holders import checks as registers
from reporting.distributions import forms, rules, selectors
from reporting.distributions.changing import CUSTODIANS, MANAGERS, change, reopen, reopening
from reporting.distributions.models import Distribution

Status = Distribution.Status
Result = Mapping[str, Any]


def _has_units(found: Distribution, result: Result) -> bool:
    return any(result.get(f"units_{part.share_class}") for part in found.parts.all())


def _register_faults(found: Distribution, accounts: int) -> Iterator[Message]:
    """The register may be owed later than the cash. One that has come must bear the result out."""
    if register := selectors.register_of(found):
        if registers.matches_books(register) is False:
            yield msg("The register of {day} does not agree with the units in the books.", day=register.date)
        if accounts > register.figures.accounts:
            yield msg(
                "The register of {day} has only {count} accounts.", day=register.date, count=register.figures.accounts
            )


def _faults(found: Distribution, result: Result) -> Iterator[Message]:
    book, accounts, has_units = books.book_of(found.mandate), result["accounts"], _has_units(found, result)
    rests_on = found.priced_on if has_units or found.allotted_on else found.ex_date
    if result["day"] <= rests_on or result["day"] < (found.allotted_on or rests_on):
        yield msg("This result follows the NAV of {day}, so it must be confirmed after that day.", day=rests_on)
        return
    navs = books.closed_day(book, rests_on).state.classes
    yield from _register_faults(found, accounts)
    for part in found.parts.all():
        name = part.share_class
        reinvested = result.get(f"reinvested_{name}", part.reinvested)
        if not found.allotted_on:
            declared = part.payout.on(payouts.entitled(book, part.payout))
            yield from rules.amount_faults(name, declared, result[f"cash_{name}"] + reinvested, accounts)
        if has_units or found.allotted_on:
            nav = navs[name].unit_nav if name in navs else None
            yield from rules.unit_faults(name, reinvested, result.get(f"units_{name}") or ZERO, nav, accounts)


def _offer(act: Act[Distribution]) -> None:
    news = msg("the registrar's result has come.")
    change(act, act.target, news, offer=encode(dict(act.data)), offered_on=business_today())


def offered(found: Distribution) -> list[tuple[Message, object]]:
    """The result that waits, in words."""
    result = decode(found.offer)
    facts = [
        (msg("Confirmed by the registrar on"), result["day"]),
        (msg("Accounts that share in it"), result["accounts"]),
    ]
    for part in found.parts.all():
        for field, label in (forms.AMOUNTS | {"units": forms.UNITS}).items():
            if (figure := result.get(f"{field}_{part.share_class}")) is not None:
                facts.append((forms.of_class(part.share_class, label), figure))
    return facts


def _check_acceptance(act: Act[Distribution]) -> Facts:
    found, result = act.target, decode(act.target.offer)
    refuse_any(_faults(found, result))
    yield from offered(found)
    for each in () if found.allotted_on else selectors.progress(found):
        name = each.part.share_class
        rounding = (each.declared or ZERO) - result[f"cash_{name}"] - result[f"reinvested_{name}"]
        yield forms.of_class(name, msg("Rounding that stays with the fund")), rounding
    yield from reopening(found, result["day"])


def _accept(act: Act[Distribution]) -> None:
    found, result = act.target, decode(act.target.offer)
    for part in found.parts.all():
        for field in ("cash", "reinvested", "units"):
            setattr(part, field, result.get(f"{field}_{part.share_class}", getattr(part, field)))
        part.save()
    reopen(act, result["day"])
    change(
        act,
        found,
        msg("the custodian has accepted the registrar's result."),
        status=Status.ALLOTTED,
        offer=None,
        allotted_on=found.allotted_on or result["day"],
        units_from=result["day"] if _has_units(found, result) else None,
        accepted_on=found.accepted_on or business_today(),
    )


def _check_return(act: Act[Distribution]) -> Facts:
    found = act.target
    if found.offer or not found.allotted_on:
        return []
    names = {(payouts.KIND, part.payout.name) for part in found.parts.all()}
    is_claimed = any(tie.name in names for each in dues.claimants(found.mandate) for tie in each.ties)
    if is_claimed or any(each.paid for each in selectors.progress(found)):
        raise Refusal(msg("Its cash is already paid, or approved for payment."))
    return reopening(found, found.allotted_on)


def _return(act: Act[Distribution]) -> None:
    """The one that waits or, with none waiting, the one that was accepted."""
    found, undone = act.target, dict[str, object]()
    if found.allotted_on and not found.offer:
        reopen(act, found.allotted_on)
        found.parts.update(cash=None, reinvested=None, units=None)
        undone = {"status": Status.ANNOUNCED, "allotted_on": None, "units_from": None, "accepted_on": None}
    news = msg("the registrar's result is returned: {reason}", reason=act["reason"])
    change(act, found, news, offer=None, offered_on=None, **undone)


STEPS = [
    Step[Distribution](
        "send_result",
        msg("Send the registrar's result"),
        MANAGERS,
        _offer,
        forms.ResultForm,
        lambda act: refuse_any(_faults(act.target, act.data)),
        lambda found: not found.offer and (found.status == Status.ANNOUNCED or found.awaits_units),
        intro=msg("The ex-date must be closed. If the NAV for reinvestment is not known yet, send the units later."),
    ),
    Step[Distribution](
        "accept_result",
        msg("Accept the registrar's result"),
        CUSTODIANS,
        _accept,
        check=_check_acceptance,
        when=lambda found: found.offer,
        intro=msg("The new units are booked, and the cash can be paid by instruction."),
    ),
    Step[Distribution](
        "return_result",
        msg("Return the registrar's result"),
        CUSTODIANS,
        _return,
        ReasonForm,
        _check_return,
        lambda found: found.offer or (found.allotted_on and not any(each.paid for each in selectors.progress(found))),
    ),
]
