"""Writes docs/limits.md from the bundled terms and the law's limits."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

import django
from django.utils import translation

from funds import terms
from funds.terms.limits import rulebook, words
from funds.terms.limits.schema import Limit

PAGE = Path(__file__).parent.parent / "docs/limits.md"
OPENING = """# The limits of each agreement

`scripts/limit_tables.py` writes this page from the terms. [Supervision](supervision.md) explains the words.
The cure is that of a passive breach. A row with no item number stands outside the agreement's list.
"""


def table(title: str, limits: Iterable[Limit]) -> Iterator[str]:
    yield f"\n## {title}\n\n| Item | Clause | Limit | How it is checked | Cure |\n|---|---|---|---|---|\n"
    for limit in limits:
        cells = (limit.item, limit.clause, limit.title, words.how(limit), words.cure(limit))
        yield f"| {' | '.join(str(cell or '') for cell in cells)} |\n"


def page() -> str:
    books = {f"`{name}`": terms.bundled(name).supervision.limits for name in terms.bundled_names()}
    books["The law, for every fund that it suits"] = rulebook.law()
    with translation.override("en"):
        return OPENING + "".join(line for title, limits in books.items() if limits for line in table(title, limits))


if __name__ == "__main__":
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "custody.settings")
    django.setup()
    PAGE.write_text(page())
