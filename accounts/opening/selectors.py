"""A fund's checklist, and what an account still lacks."""

from collections.abc import Iterator
from typing import NamedTuple

from django.db.models import Q

from accounts.opening.kinds import KINDS, OWN_PAPERS, Parties
from accounts.opening.models import Account
from custody.access.roles import Ability
from custody.core.messages import msg
from funds.archive.models import Document
from funds.duties.calendar import Owed
from funds.registry import selectors as funds
from funds.registry.models import Mandate
from funds.terms.accounts import ACCOUNT_NAMES, AccountRule


def rule_of(account: Account) -> AccountRule:
    return funds.terms_today(account.mandate).account_rule(account.of_kind)


def parties(mandate: Mandate) -> Parties:
    return Parties(mandate.fund.name, mandate.organisation.name, funds.current_manager(mandate).organisation.name)


def details(account: Account) -> dict[str, str]:
    """What a change can change."""
    return {name: str(getattr(account, name) or "") for name in ("name", "number", "sub_account", "seals")}


class Item(NamedTuple):
    rule: AccountRule
    account: Account | None


def checklist(mandate: Mandate) -> list[Item]:
    """Every kind of account, the required first, each with the accounts that the fund has or had of it."""
    terms, accounts = funds.terms_today(mandate), list(mandate.accounts.select_related("number").order_by("pk"))
    items = []
    for rule in sorted(map(terms.account_rule, ACCOUNT_NAMES), key=lambda rule: not rule.required):
        own = [account for account in accounts if account.kind == rule.kind]
        items += [Item(rule, account) for account in own]
        if not any(account.is_live for account in own):
            items.append(Item(rule, None))
    return items


def lacking(mandate: Mandate) -> list[AccountRule]:
    """The required accounts that are not open. A frozen one is not."""
    in_use = set(mandate.accounts.filter(status=Account.Status.OPEN).values_list("kind", flat=True))
    return [rule for rule in funds.terms_today(mandate).accounts if rule.required and rule.kind not in in_use]


def papers(account: Account) -> dict[str, Document | None]:
    """Each category that the account needs, and the latest document that meets it."""
    needed = KINDS[account.of_kind].papers
    found = account.mandate.documents.filter(
        ~Q(category__in=OWN_PAPERS) | Q(subject=account.subject), category__in=needed, disposal=None
    )
    return dict.fromkeys(needed) | {document.category: document for document in found.order_by("pk")}


def filing_rule(account: Account) -> AccountRule | None:
    """The rule that has it reported to the People's Bank: that of the day when it was opened."""
    if account.opened_on is None:
        return None
    rule = funds.terms_of(account.mandate)(account.opened_on).account_rule(account.of_kind)
    return rule if rule.filing else None


def filings_owed(mandate: Mandate) -> Iterator[Owed]:
    for account in mandate.accounts.order_by("pk"):
        if account.opened_on and (rule := filing_rule(account)):
            yield Owed(
                kind="account_filing",
                period=f"A{account.pk}",
                party="custodian",
                title=msg("Report to the People's Bank: {account}", account=account.kind_name),
                arises=account.opened_on,
                within=None,
                clause=rule.clause,
                link=account.get_absolute_url(),
                done_on=account.filed_on,
                ability=Ability.MANAGE_FUNDS,
            )
