"""Plain text and PDF, which come as pages of lines."""

import re
import threading
import unicodedata
from contextlib import closing
from typing import Any

import pypdfium2

from custody.core.messages import Refusal, msg
from custody.formats.documents import refusals
from custody.formats.documents.margins import pasted_pages, without_margins
from custody.formats.documents.paragraphs import reflow
from custody.formats.encodings import decode
from custody.formats.limits import MOST_DOCUMENT_CHARACTERS, MOST_PAGES, TooLarge, check_characters

PDFIUM = threading.Lock()  # PDFium is not thread-safe, even between documents

_CONTROL = re.compile("[\x00-\x08\x0e-\x1f\x7f\ud800-\udfff\ufffe\uffff]")
_RADICAL = re.compile("[\u2e80-\u2fdf\uf900-\ufaff]")
# Fonts give one glyph to a character and to the radical that looks like it. Unicode does not equate these ones.
_SIMPLIFIED_RADICALS = dict(
    zip(
        "⺠⻄⻅⻆⻉⻋⻓⻔⻘⻙⻚⻛⻜⻝⻢⻥⻦⻨⻩⻬⻮⻰⻳⻣⻤戶",
        "民西见角贝车长门青韦页风飞食马鱼鸟麦黄齐齿龙龟骨鬼户",
        strict=True,
    )
)


def read_plain(content: bytes) -> str:
    try:
        text = decode(content)
    except Refusal:
        if not _is_text(content[:-4]):
            raise refusals.not_a_document() from None
        raise refusals.damaged() from None
    check_characters(len(text), MOST_DOCUMENT_CHARACTERS)
    if len(_CONTROL.findall(text)) * 100 > len(text):
        raise refusals.not_a_document()
    pages = [lines_of(page) for page in text.split("\f")]
    return reflow(without_margins(pages if len(pages) > 1 else pasted_pages(pages[0])), typeset=False)


def _is_text(content: bytes) -> bool:
    for length in range(len(content), max(len(content) - 4, 8), -1):
        try:
            return not _CONTROL.search(decode(content[:length]))
        except Refusal:
            continue
    return False


def lines_of(page: str) -> list[str]:
    def character(radical: re.Match[str]) -> str:
        plain = unicodedata.normalize("NFKC", radical[0])
        return _SIMPLIFIED_RADICALS.get(plain, plain)

    return [line.rstrip() for line in _RADICAL.sub(character, _CONTROL.sub("", page)).splitlines() if line.strip()]


def _pdf_pages(content: bytes) -> list[list[str]]:
    with PDFIUM:
        try:
            with closing(pypdfium2.PdfDocument(content)) as document:
                if len(document) > MOST_PAGES:
                    raise TooLarge(msg("The document has more than {count} pages.", count=MOST_PAGES))
                pages = [lines_of(_page_text(document, index)) for index in range(len(document))]
        except pypdfium2.PdfiumError as error:
            locked = error.err_code in (pypdfium2.raw.FPDF_ERR_PASSWORD, pypdfium2.raw.FPDF_ERR_SECURITY)
            raise (refusals.locked() if locked else refusals.damaged()) from None
    if b"%%EOF" not in content.rstrip(b"\0")[-4096:]:  # PDFium would give what is left of it without a word
        raise refusals.damaged()
    if not any(without_margins(pages)):  # a scanner may stamp its name or a number on each page
        raise refusals.scanned()
    return pages


def _page_text(document: Any, index: int) -> str:
    with closing(document[index]) as page, closing(page.get_textpage()) as text:
        return str(text.get_text_range()).replace("\ufffe", "-\n")  # PDFium's sign for a hyphen that ends a line


def read_pdf(content: bytes) -> str:
    return reflow(without_margins(_pdf_pages(content)), typeset=True)
