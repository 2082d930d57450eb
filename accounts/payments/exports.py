"""Instructions, notices and settlement, in a fund's export."""

from collections.abc import Iterator

from accounts.payments.models import Progress, Signatory
from accounts.payments.models.instructions import CONTENT
from accounts.payments.steps.instructions import INSTRUCTIONS
from accounts.payments.steps.shortfalls import SHORTFALLS
from funds.archive.export import Part, steps, table
from funds.registry.models import Mandate


def parts(mandate: Mandate) -> Iterator[Part]:
    people = [f"{role}__username" for role in ("sender", "signer", "checker", "approver", "executor", "confirmer")]
    state = (
        "channel",
        "arrived_at",
        "received_at",
        "notice",
        "status",
        "executed_on",
        "stored_findings",
        "stored_ties",
    )
    yield table("instructions", mandate.instructions.all(), "id", *CONTENT, *state, *people)
    moves = Progress.objects.filter(instruction__mandate=mandate)
    yield table("instruction_progress", moves, "instruction", "status", "at", "message")
    dates = [f"notice__{name}" for name in ("reference", "status", "sent_at", "confirmed_at", "original_received_on")]
    sent = mandate.coverages.exclude(notice__sent_at=None)
    yield table("authorisations", sent, "notice", *dates, "effective_at")
    named = Signatory.objects.filter(notice__in=sent.values("notice"), funds__contains=[mandate.fund.code])
    yield table("signatories", named, "notice", "user__username", "may_send", "may_sign", "kinds", "limit")
    yield table("payees", mandate.payees.all(), "purpose", "name", "number", "bank", "effective", "letter")
    short = ("id", "kind", "reference", "trade_date", "status", "amount", "security", "quantity", "due_at")
    yield table("shortfalls", mandate.shortfalls.all(), *short, "collateral", "ended_on")
    papers = ("reference", "what", "day", "document", "paper", "balance")
    yield table("deposit_records", mandate.deposit_records.all(), *papers)
    yield steps(INSTRUCTIONS.name, mandate.instructions.all())
    yield steps(SHORTFALLS.name, mandate.shortfalls.all())
