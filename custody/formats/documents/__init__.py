"""The text of a document: a PDF, a Word file or plain text, told by its bytes."""

import re

from custody.core.messages import Refusal, msg
from custody.formats import confined, limits
from custody.formats.documents import refusals
from custody.formats.documents.pages import PDFIUM, read_pdf, read_plain
from custody.formats.documents.word import read_word
from custody.formats.sheets import OLE, ZIP

__all__ = ["PDFIUM", "read_text"]

_PICTURES = (b"\x89PNG", b"\xff\xd8\xff", b"II*\0", b"MM\0*", b"GIF8")


def read_text(content: bytes) -> str:
    """A paragraph to a line, with tabs between the cells of a Word table. Raises only `Refusal`."""
    return confined.run(_text, content)


def _text(content: bytes) -> str:
    if content.startswith(ZIP):
        text = read_word(content)
    elif content.startswith(OLE):
        if "EncryptedPackage".encode("utf-16-le") in content:
            raise refusals.locked()
        raise Refusal(msg("This is an old Office file, such as a .doc. Save it as .docx or PDF."))
    elif content.startswith(_PICTURES):
        raise refusals.scanned()
    elif content.startswith(b"{\\rtf"):
        raise Refusal(msg("This is an RTF file. Save it as .docx or PDF."))
    elif re.search(rb"(?:\A|[\r\n])(?:\xef\xbb\xbf)?\s*%PDF-", content[:1024]):
        text = read_pdf(content)
    else:
        text = read_plain(content)
    limits.check_characters(len(text), limits.MOST_DOCUMENT_CHARACTERS)
    if not text.strip():
        raise Refusal(msg("The document holds no text."))
    return text
