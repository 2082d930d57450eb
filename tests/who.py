"""The roles in sets, and the form of a rule for an address."""

from typing import NamedTuple

CUSTODIAN = {
    f"custodian {role}"
    for role in ("account_officer", "fund_accountant", "settlement", "supervision", "reporting", "archivist", "auditor")
}
MANAGER = {f"manager {role}" for role in ("fund_accountant", "instruction_sender", "signer", "compliance", "registrar")}
ADMINISTRATORS = {"custodian staff_admin", "manager staff_admin"}
READERS = CUSTODIAN | MANAGER
STAFF = READERS | ADMINISTRATORS
ACCOUNTANT, OFFICER = {"custodian fund_accountant"}, {"custodian account_officer"}
SENDERS = ACCOUNTANT | {"manager fund_accountant"}
COMMENTERS = SENDERS | {"custodian supervision", "manager signer", "manager compliance"}
INSPECTORS = {"custodian archivist", "custodian auditor"}
APPLICANTS = {"manager signer", "manager compliance"}
APPLICATION_READERS = APPLICANTS | OFFICER | {"custodian auditor"}
ASKERS = APPLICANTS | OFFICER
ARCHIVIST = {"custodian archivist"}
VAULT = ARCHIVIST | {"custodian settlement"}
FILERS = CUSTODIAN - {"custodian auditor"} | APPLICANTS | {"manager fund_accountant"}
REGISTRARS = ARCHIVIST | {"manager registrar"}
REGISTER_READERS = REGISTRARS | {
    "custodian supervision",
    "custodian reporting",
    "custodian auditor",
    "manager compliance",
}
NOBODY = set()


class Rule(NamedTuple):
    get: set
    post: set = NOBODY
    #: Names in the furnished world, in the order that the address takes them.
    arguments: str = ""
    #: Whether it belongs to the whole custodian, and so needs no grant on a fund.
    house_wide: bool = False
