"""What must hold before each step on an account."""

import re

from accounts.opening import balances, kinds, selectors
from accounts.opening.kinds import KINDS
from accounts.opening.models import Account, Number
from custody.core.dates import require_order
from custody.core.messages import Refusal, msg, refuse_any
from custody.runtime import locks, pdf
from custody.workflows.steps import Act, Facts
from funds.archive.categories import CATEGORIES
from funds.registry.models import Mandate
from funds.terms.accounts import NAMINGS

_SEALED = ("custody_bank", "term_deposit")


def institution_of(act: Act[Mandate]) -> str:
    own = act.target.organisation.name if act["kind"] == "custody_bank" else ""
    return act["institution"] or KINDS[act["kind"]].institution or own


def check_request(act: Act[Mandate]) -> None:
    if not institution_of(act):
        raise Refusal(msg("Say at which institution the account is to be opened."))
    if not KINDS[act["kind"]].repeats and any(each.is_live for each in act.target.accounts.filter(kind=act["kind"])):
        raise Refusal(msg("The fund already has such an account, or a request for one."))


def _check_name_and_seals(act: Act[Account]) -> None:
    account = act.target
    naming, parties = selectors.rule_of(account).naming, selectors.parties(account.mandate)
    if not parties.allow(naming, act["name"]):
        raise Refusal(
            msg(
                "The name breaks the terms' rule ({rule}). One that keeps it: {name}",
                rule=NAMINGS[naming],
                name=parties.name_for(naming),
            )
        )
    if account.kind in _SEALED and not act["seals"]:
        raise Refusal(msg("A bank account needs its reserved seals."))


def check_papers(act: Act[Account]) -> Facts:
    papers = selectors.papers(act.target)
    refuse_any(
        msg("A paper is missing: {category}", category=CATEGORIES[name].name)
        for name, found in papers.items()
        if not found
    )
    _check_name_and_seals(act)
    pdf.require_glyphs(act["name"] + act["seals"] + act.target.institution)
    versions = [(found.category_name, found.latest) for found in papers.values() if found]
    return [(msg("Institution"), act.target.institution), *((name, v.stored.sha256[:16]) for name, v in versions)]


def check_responsible(act: Act[Account]) -> None:
    if not act.maker.is_custodian and selectors.rule_of(act.target).responsible == "custodian":
        raise Refusal(msg("The custodian opens this account, and records its dealings with the institution."))


def check_day(act: Act[Account]) -> None:
    if opened := act.target.opened_on:
        require_order(opened, act["day"])


def _is_taken(text: str, account: Account, pooled: bool) -> bool:
    """A number keeps its custodian, kind and pooling for good. Within those, a mistyped one is free once corrected."""
    number = Number.objects.filter(text=text).first()
    if number is None:
        return False
    if (number.custodian_id, number.kind, number.is_pooled) != (account.mandate.organisation_id, account.kind, pooled):
        return True
    return not pooled and number.accounts.exclude(pk=account.pk).exists()


def check_number(act: Act[Account]) -> None:
    account, text = act.target, kinds.plain_number(act["number"])
    check_day(act)
    _check_name_and_seals(act)
    if not re.fullmatch(r"[A-Z\d]{4,32}", text, re.ASCII):
        raise Refusal(msg("An account number has 4 to 32 letters and digits."))
    if not kinds.fits(account.of_kind, text) and not act["unusual"]:
        raise Refusal(msg("{number} is not of the usual form: {form}.", number=text, form=KINDS[account.of_kind].form))
    pooled = selectors.rule_of(account).naming == "custodian"
    if pooled != bool(act["sub_account"]):
        raise Refusal(msg("A pooled account needs the fund's sub-account, and no other has one."))
    locks.hold(f"account-number:{text}")
    if _is_taken(text, account, pooled):
        raise Refusal(msg("The account number {number} is already in use.", number=text))
    if (
        pooled
        and Account.objects.filter(number__text=text, sub_account=act["sub_account"]).exclude(pk=account.pk).exists()
    ):
        raise Refusal(msg("The sub-account {name} is already in use.", name=act["sub_account"]))


def check_change(act: Act[Account]) -> None:
    if act["was"] and act["was"] != selectors.details(act.target):
        raise Refusal(msg("The account has been changed since this was drafted."))
    check_number(act)


def check_closing(act: Act[Account]) -> None:
    check_day(act)
    held = [msg("The statement shows {amount}.", amount=act["balance"])] if act["balance"] else []
    if held := [*held, *balances.held_in(act.target)]:
        raise Refusal(msg("An account with a balance cannot close."), *held)
