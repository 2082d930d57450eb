"""What is inside a file: its text for searching, and something to look at."""

import re
from contextlib import suppress

from custody.core.messages import Refusal
from custody.formats import documents
from custody.formats.cells import as_text
from custody.formats.pictures import page_count, page_picture
from custody.formats.sheets import read_sheets

__all__ = ["MOST_TEXT", "page_count", "page_picture", "text_of"]

MOST_TEXT = 2_000_000
# Region, date of birth and serial. It may be set in groups or broken over a line, and folding would join it again.
_ID_PLACES = [*[r"\d"] * 6, "[12]", "[09]", r"\d", r"\d", "[01]", r"\d", "[0-3]", *[r"\d"] * 4, r"[\dXx]"]
_ID_NUMBER = re.compile(r"(?<!\d)" + r"[^\S\t]{0,2}".join(_ID_PLACES) + r"(?!\d)")


def text_of(content: bytes) -> str:
    """Empty for a scan or a picture. Residents' ID numbers are masked."""
    text = ""
    with suppress(Refusal):
        text = documents.read_text(content)
    if not text and not content.startswith(b"%PDF"):
        with suppress(Refusal):
            text = "\n".join(
                "\t".join(map(as_text, row)) for sheet in read_sheets(content) for _, row in sheet.numbered()
            )
    return _ID_NUMBER.sub(lambda found: found[0][:3] + "*" * 15, text[:MOST_TEXT].replace("\0", ""))
