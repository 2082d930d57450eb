"""The printable instruction and its receipt. Each that is issued is archived."""

from django.db import transaction

from accounts.payments.models import Instruction
from accounts.payments.models.instructions import Status
from accounts.payments.tables import statement
from custody.access.models import User
from custody.runtime import pdf
from funds.archive import documents
from funds.archive import services as archive
from funds.registry import services as registry

_TITLES = {"instruction": "划款指令", "receipt": "指令回执"}
SHEETS = tuple(_TITLES)


def issue(user: User, instruction: Instruction, sheet: str) -> tuple[str, bytes]:
    """The file's name and its bytes. Printing the same again adds nothing to the archive."""
    mandate = instruction.mandate
    context = {
        "instruction": instruction,
        "facts": statement(instruction),
        "manager": instruction.manager.organisation,
        "custodian": mandate.organisation,
        "is_sample": mandate.organisation.is_sample,
        "is_paid": instruction.status == Status.CONFIRMED,
    }
    content, title = (
        pdf.render(f"payments/{sheet}.html", context),
        f"{_TITLES[sheet]}_{mandate.fund.code}_{instruction}",
    )
    with transaction.atomic():
        registry.lock_fund(mandate)
        file = archive.attach(user, mandate.organisation, f"{title}.pdf", content)
        if not mandate.documents.filter(versions__stored=file.stored).exists():
            subject = f"{instruction.subject}:{sheet}"
            documents.file_or_replace(
                user, mandate, "instruction", file, subject, title=title, manager=instruction.manager
            )
    return f"{title}.pdf", content
