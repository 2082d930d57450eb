"""Bytes to text, in the encodings that Chinese back offices use."""

import codecs
import re

from custody.core.messages import Refusal, msg

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Fixed-width exports fill a value's field with NULs. Anywhere else they mark bytes that are not text.
_PADDING = re.compile(r'(?<!\0)\0++(?=[,;|\t\r\n"]|\Z)')
# UTF-16 never has three zero bytes together.
_PADDING_BYTES = re.compile(rb"\0{3,}")


def decode(content: bytes) -> str:
    for encoding in likely_encodings(content):
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError as error:
            if error.end >= len(content) > error.start > 8 and not content[: error.start].isascii():
                raise Refusal(msg("The file ends in the middle of a character: it was cut short.")) from None
        else:
            if "\0" not in text or "\0" not in (text := _PADDING.sub("", text)):
                return text.lstrip("\ufeff")
    raise Refusal(msg("The file is neither a workbook nor text in UTF-8, GB18030 or UTF-16."))


def likely_encodings(content: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return (encoding,)
    head = content[:4000].rstrip(b"\0")
    # UTF-16 with no mark: every digit and comma has a zero byte.
    if _PADDING_BYTES.sub(b"", head).count(0) * 10 > len(head):
        return ("utf-16-le",) if head[1::2].count(0) > head[::2].count(0) else ("utf-16-be",)
    return "utf-8", "gb18030"
