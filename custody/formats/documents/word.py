"""Word files, with their tables and automatic numbering."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any

import docx
from docx.opc.constants import RELATIONSHIP_TYPE

from custody.core.messages import Refusal
from custody.formats import limits
from custody.formats.documents import refusals
from custody.formats.documents.margins import pasted_pages, without_margins
from custody.formats.documents.pages import lines_of
from custody.formats.documents.paragraphs import reflow
from custody.formats.packages import check_package

MOST_UNPACKED_BYTES, MOST_XML_BYTES = limits.MOST_UNPACKED_WORD, limits.MOST_WORD_XML

_W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
_UNREAD = {f"{_W}{tag}" for tag in ("del", "moveFrom", "pPr", "rPr")} | {
    "{http://schemas.openxmlformats.org/markup-compatibility/2006}Fallback"
}
_SIGNS = {f"{_W}tab": "\t", f"{_W}br": "\n", f"{_W}cr": "\n", f"{_W}noBreakHyphen": "-"}


def read_word(content: bytes) -> str:
    try:
        _check_package(content)
        document = docx.Document(io.BytesIO(content))
        parts = [rel.target_part for rel in document.part.rels.values() if rel.reltype == RELATIONSHIP_TYPE.NUMBERING]
        numbering = _Numbering(parts[0].element if parts else None, document.styles.element)
        text = "\n".join(_blocks(document.element.body, numbering))
    except (Refusal, MemoryError):
        raise
    except Exception:  # zipfile, zlib, lxml and python-docx each fail in ways of their own
        raise refusals.damaged() from None
    if not text.strip() and document.element.body.find(f".//{_W}drawing") is not None:
        raise refusals.scanned()
    pages = pasted_pages(lines_of(text))  # a PDF's text may have been pasted into Word, margins and all
    return reflow(without_margins(pages), typeset=False) if len(pages) > 3 else "\n".join(lines_of(text))


def _check_package(content: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        members = package.infolist()
        if any(member.flag_bits & 1 for member in members):
            raise refusals.locked()
        check_package(package, MOST_UNPACKED_BYTES)
        if sum(member.file_size for member in members if "/media/" not in member.filename) > MOST_XML_BYTES:
            raise refusals.too_large()
        if not any(member.filename.startswith("word/") for member in members):
            raise refusals.not_a_document()
        for member in members:  # a stated size may lie: in small steps, zipfile stops there and fails the checksum
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise refusals.damaged()
            with package.open(member) as stream:
                while stream.read(2**20):
                    pass


def _blocks(parent: Any, numbering: "_Numbering") -> Iterator[str]:
    for child in parent:
        if child.tag == f"{_W}p":
            if child.find(f"{_W}pPr/{_W}rPr/{_W}del") is not None and not "".join(_runs(child)).strip():
                continue  # a tracked deletion takes no number
            label, words = numbering.label(child), "".join(_runs(child)).strip()
            if words:
                yield f"{label} {words}" if label else words
        elif child.tag == f"{_W}tr":
            cells = [list(_blocks(cell, numbering)) for cell in child.iter(f"{_W}tc") if _row_of(cell) is child]
            if any(cells):
                yield "\t".join((" " if len(cells) > 1 else "\n").join(cell) for cell in cells)
        elif child.tag not in _UNREAD:
            yield from _blocks(child, numbering)


def _row_of(cell: Any) -> Any:
    return next(cell.iterancestors(f"{_W}tr"))


def _runs(parent: Any) -> Iterator[str]:
    """The words as they stand with tracked changes accepted, those of text boxes and equations included."""
    for child in parent:
        if child.tag in _SIGNS:
            yield _SIGNS[child.tag]
        elif str(child.tag).endswith("}t"):
            yield child.text or ""
        elif child.tag not in _UNREAD:
            yield from _runs(child)
            if child.tag == f"{_W}p":
                yield "\n"


def _setting(element: Any, *path: str) -> str | None:
    found = None if element is None else element.find("/".join(_W + tag for tag in path))
    return None if found is None else found.get(f"{_W}val")


def _by(root: Any, tag: str, key: str) -> dict[str | None, Any]:
    return {} if root is None else {element.get(_W + key): element for element in root.findall(_W + tag)}


class _Numbering:
    """Word stores no automatic number: it counts the paragraphs of each list as it shows them."""

    def __init__(self, numbering: Any, styles: Any) -> None:
        self.styles = _by(styles, "style", "styleId")
        self.lists = _by(numbering, "num", "numId")
        self.definitions = _by(numbering, "abstractNum", "abstractNumId")
        self.counts: dict[str | None, dict[int, int]] = {}
        self.begun: set[tuple[str | None, int]] = set()

    def label(self, paragraph: Any) -> str:
        list_id, depth = self._inherited(paragraph, "numId"), int(self._inherited(paragraph, "ilvl") or 0)
        if list_id is None or list_id not in self.lists:
            return ""
        definition = _setting(self.lists[list_id], "abstractNumId")
        overrides = _by(self.lists[list_id], "lvlOverride", "ilvl")
        levels = _by(self.definitions.get(definition), "lvl", "ilvl")
        for override in overrides.values():
            levels |= _by(override, "lvl", "ilvl")

        def start(level: int) -> int:
            return int(_setting(levels.get(str(level)), "start") or 1)

        counts = {level: n for level, n in self.counts.get(definition, {}).items() if level <= depth}
        restart = None if (list_id, depth) in self.begun else _setting(overrides.get(str(depth)), "startOverride")
        counts[depth] = int(restart) if restart else counts.get(depth, start(depth) - 1) + 1
        self.counts[definition] = counts
        self.begun.add((list_id, depth))
        own = levels.get(str(depth))
        if own is None or _setting(own, "numFmt") == "bullet":
            return ""

        def figure(place: re.Match[str]) -> str:
            level = int(place[1]) - 1
            legal = own.find(f"{_W}isLgl") is not None
            style = None if legal else _setting(levels.get(str(level)), "numFmt")
            return _numeral(counts.get(level, start(level)), style or "decimal")

        return re.sub(r"%([1-9])", figure, (_setting(own, "lvlText") or "")[:40])

    def _inherited(self, paragraph: Any, name: str) -> str | None:
        holder, style = paragraph, _setting(paragraph, "pPr", "pStyle")
        for _ in range(10):  # styles may be based on each other in a ring
            if holder is None or (value := _setting(holder, "pPr", "numPr", name)) is not None:
                return None if holder is None else value
            holder = self.styles.get(style)
            style = _setting(holder, "basedOn")
        return None


def _numeral(number: int, style: str) -> str:
    if not 0 < number < 100:
        return str(number)
    tens, units = divmod(number, 10)
    if style.startswith(("chinese", "japanese", "taiwanese", "ideographDigital")):
        digits = ["", *"一二三四五六七八九"]
        return (digits[tens] if tens > 1 else "") + "十" * bool(tens) + digits[units]
    if style.startswith("decimalEnclosedCircle") and number <= 20:
        return chr(ord("①") + number - 1)
    if style.endswith("Letter"):
        letters = chr(ord("a") + (number - 1) % 26) * ((number + 25) // 26)
    elif style.endswith("Roman") and tens < 4:
        letters = "x" * tens + ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")[units]
    else:
        return str(number)
    return letters.upper() if style.startswith("upper") else letters
