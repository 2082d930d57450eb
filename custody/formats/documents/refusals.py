"""Why a document cannot be read."""

from custody.core.messages import Refusal, msg
from custody.formats.limits import MOST_WORD_XML, TooLarge


def locked() -> Refusal:
    return Refusal(msg("The document is protected by a password. Save a copy without one."))


def scanned() -> Refusal:
    return Refusal(msg("The document is a scan or a picture, with no text to read. Use the original, or run OCR."))


def damaged() -> Refusal:
    return Refusal(msg("The document is damaged or was cut short."))


def too_large() -> Refusal:
    return TooLarge(
        msg("Apart from its pictures, the document unpacks to more than {size} MB.", size=MOST_WORD_XML >> 20)
    )


def not_a_document() -> Refusal:
    return Refusal(msg("The file is not a PDF, a Word document or text in UTF-8, GB18030 or UTF-16."))
