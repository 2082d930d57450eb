"""The kinds of document."""

from typing import Literal, NamedTuple

from custody.core.messages import Message, msg


class Category(NamedTuple):
    name: Message
    #: Which of the terms' retentions applies. A contract's original is owed to the custodian.
    kept_as: Literal["documents", "contracts", "registers"] = "documents"
    #: Made by the product or by another page, and so not filed or replaced by hand.
    is_automatic: bool = False
    #: Whether its text is kept in the database for searching. Tables of data are found by title alone.
    is_searched: bool = True


REGISTER = "holder_register"

CATEGORIES = {
    "fund_contract": Category(msg("Fund contract"), "contracts"),
    "custody_agreement": Category(msg("Custody agreement"), "contracts"),
    "amendment": Category(msg("Amendment to the agreement"), "contracts"),
    "major_contract": Category(msg("Major contract"), "contracts"),
    "deposit_agreement": Category(msg("Deposit agreement"), "contracts"),
    "unit_lease": Category(msg("Lease of a trading unit"), "contracts"),
    "prospectus": Category(msg("Prospectus")),
    "registration_approval": Category(msg("The regulator's registration")),
    "filing_confirmation": Category(msg("The regulator's confirmation of filing")),
    "licence": Category(msg("The manager's licence")),
    "capital_verification": Category(msg("Capital verification report")),
    "interbank_filing": Category(msg("Notice of entry to the interbank market")),
    "account_paper": Category(msg("Account papers")),
    "report": Category(msg("Report")),
    "correspondence": Category(msg("Correspondence")),
    "working_paper": Category(msg("Working paper")),
    "other": Category(msg("Other document")),
    "account_form": Category(msg("Account application form"), is_automatic=True),
    "valuation_table": Category(msg("Valuation table"), is_automatic=True, is_searched=False),
    "source_file": Category(msg("Business file"), is_automatic=True, is_searched=False),
    "valuation_paper": Category(msg("Papers on a valuation measure"), is_automatic=True),
    "nav_confirmation": Category(msg("NAV confirmation"), is_automatic=True),
    REGISTER: Category(msg("Holder register"), "registers", is_automatic=True, is_searched=False),
    "income_allocation": Category(msg("Allocation of income"), "registers", is_automatic=True, is_searched=False),
    "supervision_letter": Category(msg("Supervision letter"), is_automatic=True),
    "supervision_paper": Category(msg("Supervision papers"), is_automatic=True),
    "manager_report": Category(msg("The manager's report or disclosure"), is_automatic=True),
    "review_confirmation": Category(msg("Review confirmation"), is_automatic=True),
    "custodian_report": Category(msg("The custodian's report"), is_automatic=True),
    "authorisation": Category(msg("Notice of authorisation"), is_automatic=True),
    "instruction": Category(msg("Instruction and its papers"), is_automatic=True),
    "payment_file": Category(msg("Payment file"), is_automatic=True, is_searched=False),
    "meeting_paper": Category(msg("Papers of a holders' meeting"), is_automatic=True),
    "succession_paper": Category(msg("Papers of a change of party"), is_automatic=True),
    "liquidation_paper": Category(msg("Papers of the liquidation"), is_automatic=True),
    "delivered_paper": Category(msg("Papers and data"), is_automatic=True),
    "disposal_certificate": Category(msg("Certificate of disposal"), is_automatic=True),
}
BY_HAND = {name: category.name for name, category in CATEGORIES.items() if not category.is_automatic}
