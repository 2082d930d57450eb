"""The addresses of `accounts.money`, and the things that they name."""

from accounts.books import selectors as books
from funds.archive.models import Document
from tests.who import READERS, REGISTRARS, SENDERS, Rule

RULES = {
    **dict.fromkeys(("money", "concentration", "allocations"), Rule(READERS, arguments="code")),
    "allocation": Rule(READERS, arguments="code allocation"),
}
WORKFLOWS = {
    "funds": (READERS, "code", {"report_top_ten": REGISTRARS, "check_allocation": SENDERS}),
    "allocations": (READERS, "allocation", {}),
}
FIXED_ARGUMENTS = {}
PUBLIC = set()


def furnish(house):
    """The house's fund is no money fund, so the record is put there directly."""
    day, document = books.days(house.book).last(), Document.objects.filter(mandate=house.mandate).first()
    findings = [[["A", 1, "1.00", "1.00", "0.05", "0.01"]], 1, [[2, "1.00", "0.05", "0.01"]]]
    made = house.mandate.allocations.create(
        day=day, document=document, sender=house.maker, agrees=False, findings=findings
    )
    return {"allocation": made.pk}
