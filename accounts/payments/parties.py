"""The two accounts of an instruction: the fund's own, and the other party's."""

from accounts.opening.kinds import plain_number
from accounts.opening.models import Account
from accounts.payments import authority
from accounts.payments.dues import Standing
from accounts.payments.models import Instruction, Payee
from accounts.payments.rules.findings import Finding, Outcome
from accounts.payments.rules.kinds import INVESTMENTS
from custody.core.dates import business_today
from custody.core.messages import Message, msg
from custody.core.text import abbreviates, fold
from funds.registry.models import Mandate
from funds.terms import Terms

Verdict = tuple[Outcome, Message]
#: Fees of these kinds go to one of these designated accounts.
_PURPOSES = {
    "redemption": ("clearing",),
    "distribution": ("clearing",),
    "management": ("management",),
    "custody": ("custody",),
    "sales_service": ("sales_service", "clearing"),
}


def accounts_of(mandate: Mandate) -> list[Account]:
    return list(mandate.accounts.exclude(number=None).select_related("number").order_by("pk"))


def number_of(account: Account) -> str:
    """A pooled account is the fund's only with its sub-account."""
    return "-".join(filter(None, (str(account.number), account.sub_account)))


def custody_account(mandate: Mandate) -> Account | None:
    return next((a for a in accounts_of(mandate) if a.kind == "custody_bank" and a.status == Account.Status.OPEN), None)


def payee_for(mandate: Mandate, purpose: str) -> Payee | None:
    known = authority.designated(mandate, business_today())
    return next((known[name] for name in _PURPOSES.get(purpose, ()) if name in known), None)


def _find(accounts: list[Account], number: str) -> Account | None:
    return next((each for each in accounts if plain_number(number_of(each)) == plain_number(number)), None)


def own_account(instruction: Instruction, terms: Terms, accounts: list[Account]) -> Finding:
    name, number = (
        (instruction.payee_name, instruction.payee_account)
        if instruction.is_receipt
        else (instruction.payer_name, instruction.payer_account)
    )
    kinds = ("custody_bank", "ccdc_cash", "shch_cash") if instruction.kind == "interbank" else ("custody_bank",)
    usable = [account for account in accounts if account.kind in kinds]
    account, outcome = _find(usable, number), Outcome.FAIL
    if not usable:
        outcome, reason = Outcome.HOLD, msg("The fund's custody account has not been recorded yet.")
    elif account is None:
        reason = msg("{number} is not this fund's custody account.", number=number)
    elif account.status == Account.Status.FROZEN:
        outcome, reason = Outcome.HOLD, msg("The account {number} is frozen.", number=number)
    elif account.status != Account.Status.OPEN:
        reason = msg("The account {number} is closed.", number=number)
    elif fold(name) not in (fold(account.name), fold(instruction.mandate.fund.name)):
        reason = msg("The account {number} is in the name of {name}.", number=number, name=account.name)
    else:
        outcome, reason = Outcome.PASS, msg("{number} is the fund's own, and is open.", number=number)
    return Finding("payer", msg("The fund's own account"), outcome, reason, terms.account_rule("custody_bank").clause)


def payee(instruction: Instruction, terms: Terms, accounts: list[Account], deal: Standing | None) -> Finding | None:
    """The lists of counterparties and deposit banks are supervision's, and are checked there."""
    if instruction.is_receipt:
        return None
    if plain_number(instruction.payee_account) == plain_number(instruction.payer_account):
        verdict = Outcome.FAIL, msg("The payer and the payee are one account.")
    elif purposes := _PURPOSES.get(instruction.fee or instruction.kind):
        verdict = _designated(instruction, purposes)
    elif instruction.kind in INVESTMENTS:
        verdict = _for_deal(instruction, accounts, deal)
    else:
        return None
    return Finding("payee", msg("The payee"), *verdict, terms.payments.errors_clause)


def _designated(instruction: Instruction, purposes: tuple[str, ...]) -> Verdict:
    known = authority.designated(instruction.mandate, max(instruction.pay_on, business_today()))
    allowed = {(plain_number(each.number), fold(each.name)) for name, each in known.items() if name in purposes}
    if not allowed:
        return Outcome.HOLD, msg("No account has been designated for this money yet.")
    if (plain_number(instruction.payee_account), fold(instruction.payee_name)) in allowed:
        return Outcome.PASS, msg("It goes to the designated account.")
    return Outcome.FAIL, msg("The payee is not the account that was designated for this money.")


def _for_deal(instruction: Instruction, accounts: list[Account], deal: Standing | None) -> Verdict:
    own = _find([each for each in accounts if each.status == Account.Status.OPEN], instruction.payee_account)
    if instruction.kind == "deposit":
        if own and own.kind == "term_deposit":
            return Outcome.PASS, msg("It goes to the fund's own account with {name}.", name=own.institution)
        return Outcome.DOUBT, msg("The payee is not one of the fund's own deposit accounts.")
    if own:
        return Outcome.PASS, msg("It goes to the fund's own account with {name}.", name=own.institution)
    named, paid = getattr(deal and deal.item.row, "counterparty", ""), instruction.payee_name
    if named and (fold(named) == fold(paid) or abbreviates(named, paid)):
        return Outcome.PASS, msg("It goes to the deal's counterparty.")
    if named:
        return Outcome.DOUBT, msg("The deal's counterparty is {name}.", name=named)
    return Outcome.DOUBT, msg("The books name no counterparty. Compare the payee with the deal's papers.")


def counterparty(instruction: Instruction, accounts: list[Account], deal: Standing | None) -> str:
    """A deposit is paid to the fund's own account, so its counterparty is that account's bank."""
    if named := getattr(deal and deal.item.row, "counterparty", ""):
        return named
    if instruction.kind == "deposit":
        own = _find(accounts, instruction.payee_account)
        return own.institution if own else instruction.payee_bank
    return instruction.other_party
