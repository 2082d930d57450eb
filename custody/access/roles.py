"""Roles, and what each may do. Pages and services ask for an ability, never for a role."""

from enum import StrEnum, auto

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _

from custody.core.messages import msg


class Side(TextChoices):
    CUSTODIAN = "custodian", _("Custodian")
    MANAGER = "manager", _("Manager")


class Role(StrEnum):
    ACCOUNT_OFFICER = auto()
    FUND_ACCOUNTANT = auto()
    SETTLEMENT = auto()
    SUPERVISION = auto()
    REPORTING = auto()
    ARCHIVIST = auto()
    AUDITOR = auto()
    INSTRUCTION_SENDER = auto()
    SIGNER = auto()
    COMPLIANCE = auto()
    REGISTRAR = auto()
    STAFF_ADMIN = auto()


ROLE_NAMES = {
    Role.ACCOUNT_OFFICER: msg("Account officer"),
    Role.FUND_ACCOUNTANT: msg("Fund accountant"),
    Role.SETTLEMENT: msg("Settlement"),
    Role.SUPERVISION: msg("Supervision"),
    Role.REPORTING: msg("Reporting"),
    Role.ARCHIVIST: msg("Archivist"),
    Role.AUDITOR: msg("Auditor"),
    Role.INSTRUCTION_SENDER: msg("Instruction sender"),
    Role.SIGNER: msg("Signer"),
    Role.COMPLIANCE: msg("Compliance"),
    Role.REGISTRAR: msg("Registrar"),
    Role.STAFF_ADMIN: msg("Staff administrator"),
}


class Ability(StrEnum):
    ENTER = auto()
    READ_FUNDS = auto()
    READ_BOOKS = auto()
    READ_TRAIL = auto()
    KEEP_BOOKS = auto()
    SEND_FILES = auto()
    COMMENT = auto()
    MANAGE_FUNDS = auto()
    MANAGE_STAFF = auto()
    #: The manager's part in a fund's launch.
    APPLY = auto()
    READ_APPLICATIONS = auto()
    REQUEST_ACCOUNTS = auto()
    KEEP_VAULT = auto()
    FILE_DOCUMENTS = auto()
    KEEP_ARCHIVE = auto()
    READ_REGISTERS = auto()
    SEND_REGISTERS = auto()
    #: Seeing or exporting ID numbers.
    UNMASK = auto()
    READ_LIMITS = auto()
    #: The custodian's part in supervision.
    SUPERVISE = auto()
    #: The manager's part: lists, requests for prior review, and replies.
    COMPLY = auto()
    #: Either side's notices to the other, and its replies.
    CORRESPOND = auto()
    READ_REPORTS = auto()
    SEND_REPORTS = auto()
    REVIEW_REPORTS = auto()
    READ_PAYMENTS = auto()
    AUTHORISE_SENDERS = auto()
    SEND_INSTRUCTIONS = auto()
    SETTLE = auto()
    RECONCILE = auto()
    #: Either side's part in a holders' meeting, a change of party or a liquidation.
    REPRESENT = auto()


_OVERSIGHT = {Ability.READ_LIMITS, Ability.READ_REPORTS, Ability.READ_PAYMENTS}
_READER = {Ability.READ_FUNDS, Ability.READ_BOOKS, *_OVERSIGHT}
_CLERK = {*_READER, Ability.FILE_DOCUMENTS}
_REGISTERS = {Ability.READ_REGISTERS, Ability.SEND_REGISTERS, Ability.UNMASK}
_APPLICANT = {
    Ability.READ_FUNDS,
    Ability.FILE_DOCUMENTS,
    Ability.COMMENT,
    Ability.APPLY,
    Ability.READ_APPLICATIONS,
    Ability.REQUEST_ACCOUNTS,
    Ability.COMPLY,
    Ability.REPRESENT,
    Ability.CORRESPOND,
    *_OVERSIGHT,
}
ABILITIES: dict[str, dict[Role, set[Ability]]] = {
    Side.CUSTODIAN: {
        Role.ACCOUNT_OFFICER: {
            *_CLERK,
            Ability.MANAGE_FUNDS,
            Ability.READ_APPLICATIONS,
            Ability.REQUEST_ACCOUNTS,
            Ability.REPRESENT,
        },
        Role.FUND_ACCOUNTANT: {*_CLERK, Ability.KEEP_BOOKS, Ability.SEND_FILES, Ability.COMMENT, Ability.RECONCILE},
        Role.SETTLEMENT: {*_CLERK, Ability.KEEP_VAULT, Ability.SETTLE, Ability.RECONCILE},
        Role.SUPERVISION: {*_CLERK, Ability.COMMENT, Ability.READ_REGISTERS, Ability.SUPERVISE, Ability.CORRESPOND},
        Role.REPORTING: {*_CLERK, Ability.READ_REGISTERS, Ability.REVIEW_REPORTS},
        Role.ARCHIVIST: {*_CLERK, *_REGISTERS, Ability.READ_TRAIL, Ability.KEEP_ARCHIVE, Ability.KEEP_VAULT},
        Role.AUDITOR: {*_READER, Ability.READ_APPLICATIONS, Ability.READ_TRAIL, Ability.READ_REGISTERS},
        Role.STAFF_ADMIN: {Ability.MANAGE_STAFF},
    },
    Side.MANAGER: {
        Role.FUND_ACCOUNTANT: {
            Ability.READ_FUNDS,
            Ability.FILE_DOCUMENTS,
            Ability.SEND_FILES,
            Ability.COMMENT,
            Ability.READ_REPORTS,
            Ability.SEND_REPORTS,
            Ability.READ_PAYMENTS,
        },
        Role.INSTRUCTION_SENDER: {Ability.READ_FUNDS, Ability.READ_PAYMENTS, Ability.SEND_INSTRUCTIONS},
        Role.SIGNER: {*_APPLICANT, Ability.AUTHORISE_SENDERS, Ability.SEND_INSTRUCTIONS},
        Role.COMPLIANCE: {*_APPLICANT, Ability.READ_TRAIL, Ability.READ_REGISTERS, Ability.SEND_REPORTS},
        Role.REGISTRAR: {Ability.READ_FUNDS, *_REGISTERS},
        Role.STAFF_ADMIN: {Ability.MANAGE_STAFF},
    },
}
