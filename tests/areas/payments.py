"""The addresses of `accounts.payments`, and the things that they name."""

from decimal import Decimal

from accounts.payments import shortfalls
from tests.accounts.payments.desk import Desk
from tests.who import READERS, Rule
from tests.world import OPERATOR, day

SETTLEMENT, SIGNER = {"custodian settlement"}, {"manager signer"}
SENDERS = SIGNER | {"manager instruction_sender"}
BOTH = READERS - {"manager registrar"}
PRIVY = SETTLEMENT | SENDERS | {"custodian archivist", "custodian auditor", "manager compliance"}

RULES = {
    "instructions": Rule(BOTH),
    "instructions_template": Rule(SENDERS),
    "instruction": Rule(BOTH, arguments="instruction"),
    "authorisation": Rule(BOTH, arguments="authorisation"),
    "shortfall": Rule(BOTH, arguments="shortfall"),
    **dict.fromkeys(("fund_instructions", "authorisations", "api_payees"), Rule(BOTH, arguments="code")),
    **{
        f"{prefix}{name}": rule
        for prefix in ("", "api_")
        for name, rule in {
            "instruction_print": Rule(BOTH, arguments="instruction sheet"),
            "authorisation_paper": Rule(PRIVY, arguments="authorisation seal"),
            **dict.fromkeys(("settlement", "fees", "deposits"), Rule(BOTH, arguments="code")),
        }.items()
    },
}
WORKFLOWS = {
    "funds": (
        READERS,
        "code",
        {
            "send_instruction send_batch": SENDERS,
            "draft_authorisation": SIGNER,
            "key_in_instruction pay_instructions designate_payee confirm_settlement fail_settlement": SETTLEMENT,
            "set_minimums transfer_reserve report_oversale": SETTLEMENT,
            "record_deposit_agreement record_deposit_certificate record_deposit_statement": SETTLEMENT,
        },
    ),
    "instructions": (
        BOTH,
        "instruction",
        {
            "check approve execute confirm hold release refuse record_cancellation fail refund retie": SETTLEMENT,
            "cancel attach": SENDERS,
        },
    ),
    "authorisations": (
        BOTH,
        "authorisation",
        {"add_person remove_person send withdraw": SIGNER, "confirm reject receive_original": SETTLEMENT},
    ),
    "shortfalls": (BOTH, "shortfall", {"designate": SENDERS, "freeze dispose make_good": SETTLEMENT}),
}
FIXED_ARGUMENTS = {}
PUBLIC = set()


def furnish(house):
    desk = Desk(house)
    oversale = "S9", day("2024-03-08"), "608801.SH", Decimal(100), Decimal(1050)
    return {
        "instruction": desk.send("100").pk,
        "sheet": "instruction",
        "authorisation": desk.notice.pk,
        "seal": desk.notice.seal_id,
        "shortfall": shortfalls.report_oversale(OPERATOR, house.mandate, *oversale).pk,
    }
