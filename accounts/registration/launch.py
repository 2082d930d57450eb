"""From acceptance to operation: the offering, capital verification and the effective date. Or failure and refund."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from typing import Any

from accounts.books.engine.records import Flow
from accounts.opening import selectors as opening
from accounts.opening.models import Account
from accounts.registration import forms, minimums
from custody.access.roles import Ability
from custody.core.dates import require_order
from custody.core.messages import Message, Refusal, msg, refuse_any
from custody.core.money import total
from custody.workflows.steps import Act, Facts, Step
from funds.archive import documents
from funds.duties import calendar
from funds.duties import services as duties
from funds.registry import selectors as funds
from funds.registry import services as registry
from funds.registry.models import Mandate, Stage
from funds.registry.workflows import FUNDS
from funds.terms.accounts import ACCOUNT_NAMES

PLACE = "launch"
#: Each says what else keeps a day from closing, given the confirmations that it would book.
closing_checks: list[Callable[[Mandate, date, Sequence[Flow]], Iterable[Message]]] = []


def stated(mandate: Mandate, step: str) -> dict[str, Any]:
    """What the latest such step said. Empty if there was none."""
    taken = FUNDS.last(mandate, step)
    return taken.data if taken else {}


def _move(act: Act[Mandate], stage: Stage, news: Message, **dates: date) -> None:
    mandate = act.target
    registry.move_to(act.actor, mandate, stage, **dates)
    message = msg("{subject}: {news}", subject=mandate, news=news)
    duties.tell_other_side(act.actor, mandate, f"launch:{mandate.pk}", message, mandate.url(PLACE))
    calendar.refresh(act.actor, mandate)


def _check_offering(act: Act[Mandate]) -> None:
    refuse_any(minimums.offering_faults(act["first"], act["last"]))
    if not act.target.documents.filter(category="registration_approval").exists():
        raise Refusal(msg("File the regulator's registration in the fund's archive first."))


def _check_report(act: Act[Mandate]) -> None:
    offering = stated(act.target, "offer")
    if not offering["first"] <= act["ended"] <= offering["last"]:
        raise Refusal(
            msg("The offering was to run from {first} to {last}.", first=offering["first"], last=offering["last"])
        )
    require_order(act["ended"], act["day"])
    if act.target.application.is_sponsored:
        faults = minimums.sponsored_faults(act["amount"], act["sponsor_amount"], act["sponsor_years"])
    else:
        faults = minimums.ordinary_faults(act["amount"], act["units"], act["holders"])
    refuse_any([*minimums.signature_faults(act["signers"]), *faults])


def _report(act: Act[Mandate]) -> None:
    documents.file_or_replace(act.maker, act.target, "capital_verification", act["file"], PLACE, day=act["day"])
    _move(act, Stage.OFFERING, msg("The capital verification report has come"))


def _check_money(act: Act[Mandate]) -> Facts:
    mandate, report = act.target, stated(act.target, "report")
    bank = mandate.accounts.filter(kind="custody_bank", status=Account.Status.OPEN).first()
    if not bank or not bank.opened_on:
        raise Refusal(msg("The custody bank account is not open, so no money can have come into it."))
    require_order(max(bank.opened_on, report["ended"]), act["day"])
    if act["amount"] != report["amount"]:
        raise Refusal(
            msg(
                "{received} was received, but the report verifies {verified}.",
                received=f"{act['amount']:,f}",
                verified=f"{report['amount']:,f}",
            )
        )
    taken = FUNDS.last(mandate, "report")
    assert taken
    return [(msg("Account number"), str(bank.number)), *taken.shown.facts]


def _check_effective(act: Act[Mandate]) -> None:
    require_order(max(stated(act.target, step)["day"] for step in ("report", "verify")), act["day"])
    funds.calendar().require(act["day"])
    if period := act.target.fund.open_periods.first():
        require_order(act["day"], period.first)


def _take_effect(act: Act[Mandate]) -> None:
    documents.file(act.maker, act.target, "filing_confirmation", act["file"], day=act["day"])
    _move(act, Stage.EFFECTIVE, msg("The fund is effective"), effective=act["day"])


def obstacles_to_going_live(mandate: Mandate) -> Iterator[Message]:
    for rule in opening.lacking(mandate):
        yield msg("A required account is not open: {account}", account=ACCOUNT_NAMES[rule.kind])
    if funds.latest_terms(mandate).has_fee("unstated"):
        yield msg("The terms give no management fee. Supply it on the fund's terms page.")


def obstacles_to_closing(mandate: Mandate, day: date, flows: Sequence[Flow]) -> Iterator[Message]:
    """A fund's first day must book the very capital that was verified."""
    for check in closing_checks:
        yield from check(mandate, day, flows)
    if not mandate.fund.is_effective or mandate.fund.stage == Stage.EFFECTIVE:
        yield msg("The fund has not gone live.")
    elif day == mandate.fund.effective and (report := stated(mandate, "report")):
        amount, units = (total(getattr(f, name) for f in flows if f.type == "initial") for name in ("amount", "units"))
        if (amount, units) != (report["amount"], report["units"]):
            yield msg(
                "Initial subscriptions are {amount} yuan for {units} units; {verified} for {issued} was verified.",
                amount=amount,
                units=units,
                verified=report["amount"],
                issued=report["units"],
            )


def _check_failure(act: Act[Mandate]) -> None:
    if offering := stated(act.target, "offer"):
        require_order(offering["first"], act["day"])
    elif act["raised"]:
        raise Refusal(msg("No money can have been raised before the offering."))
    if (received := stated(act.target, "verify").get("amount")) and received != act["raised"]:
        raise Refusal(msg("{received} was received in the custody account.", received=f"{received:,f}"))


def _check_refund(act: Act[Mandate]) -> None:
    failure = stated(act.target, "fail")
    require_order(failure["day"], act["day"])
    if act["principal"] != failure["raised"]:
        raise Refusal(msg("All of the {raised} that was raised must be refunded.", raised=f"{failure['raised']:,f}"))
    if not act["interest"]:
        raise Refusal(msg("The law adds interest at the bank's deposit rate."))


def _refund(act: Act[Mandate]) -> None:
    documents.file(act.maker, act.target, "other", act["file"], day=act["day"], subject=PLACE)
    _move(act, Stage.REFUNDED, msg("The refund has been recorded"))


def _at(*stages: Stage) -> Callable[[Mandate], bool]:
    return lambda mandate: mandate.fund.stage in stages


_MANAGER, _CUSTODIAN = Ability.APPLY, Ability.MANAGE_FUNDS

STEPS: list[Step[Mandate]] = [
    Step(
        "offer",
        msg("Announce the offering"),
        _MANAGER,
        lambda act: _move(act, Stage.OFFERING, msg("The offering has been announced")),
        forms.OfferingForm,
        _check_offering,
        lambda m: _at(Stage.ACCEPTED, Stage.OFFERING)(m) and not stated(m, "report"),
        place=PLACE,
    ),
    Step(
        "report",
        msg("Send the capital verification report"),
        _MANAGER,
        _report,
        forms.ReportForm,
        _check_report,
        _at(Stage.OFFERING),
        place=PLACE,
    ),
    Step(
        "verify",
        msg("Confirm the money received"),
        _CUSTODIAN,
        lambda act: _move(act, Stage.VERIFIED, msg("The custodian has received the money")),
        forms.MoneyForm,
        _check_money,
        lambda m: _at(Stage.OFFERING)(m) and stated(m, "report"),
        place=PLACE,
    ),
    Step(
        "take_effect",
        msg("Record the effective date"),
        _CUSTODIAN,
        _take_effect,
        forms.EffectiveForm,
        _check_effective,
        _at(Stage.VERIFIED),
        place=PLACE,
    ),
    Step(
        "go_live",
        msg("Go live"),
        _CUSTODIAN,
        lambda act: _move(act, Stage.OPERATING, msg("The fund is in operation")),
        check=lambda act: refuse_any(obstacles_to_going_live(act.target)),
        when=_at(Stage.EFFECTIVE),
        place=PLACE,
    ),
    Step(
        "fail",
        msg("Record a failed offering"),
        _CUSTODIAN,
        lambda act: _move(act, Stage.FAILED, msg("The offering has failed"), ended=act["day"]),
        forms.FailureForm,
        _check_failure,
        _at(Stage.ACCEPTED, Stage.OFFERING, Stage.VERIFIED),
        place=PLACE,
    ),
    Step(
        "refund",
        msg("Record the refund"),
        _CUSTODIAN,
        _refund,
        forms.RefundForm,
        _check_refund,
        lambda m: _at(Stage.FAILED)(m) and stated(m, "fail")["raised"],
        place=PLACE,
    ),
]
