"""Telling the everyday xlsx, which needs no process of its own, from any that could exhaust this one.

It admits only what it can bound. Whatever it doubts is not refused, but read confined.
"""

import io
import re
import zipfile

from lxml import etree

from custody.formats import limits

_MOST_UNPACKED, _MOST_PARTS, _MOST_SHEETS = 4 * limits.MB, 100, 16
#: Of all cells together, if each showed the longest shared text.
_MOST_CHARACTERS = 30_000_000
_NEEDED = re.compile(r"(?i)(?!docProps/|.*/theme/).*\.(xml|rels)")
# Each starts with a letter to look for, and looks behind only then: that is several times faster.
_DOUBTS = (
    re.compile(rb'r(?<![A-Za-z]r)(?<!xmlns:r)\s*=(?!"A?[A-Z]?\d{1,4}")'),  # a place beyond AZ9999
    re.compile(rb'c(?<=[<:]c)(?! r="[A-Z])[\s/>]'),  # a cell that does not state its place
    re.compile(rb'uniqueCount\s*=(?!"\d{1,5}")'),  # calamine makes room for as many texts as are claimed
    re.compile(rb"\0"),
    re.compile(rb"<!"),
)
_SHEET, _SHARED_TEXT = (re.compile(rb"%b(?<=[<:]%b)[\s/>]" % (tag, tag)) for tag in (b"sheet", b"si"))


def ordinary_parts(content: bytes) -> dict[str, bytes] | None:
    """The parts to read in place of the file, whose stated sizes a native library would not keep to."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as package:
            members = package.infolist()
            if len(members) > _MOST_PARTS or sum(member.file_size for member in members) > _MOST_UNPACKED:
                return None
            parts = {each.filename: _unpacked(package, each) for each in members if _NEEDED.fullmatch(each.filename)}
        return parts if _is_bounded(list(parts.values())) else None
    except Exception:  # zipfile, zlib and lxml each fail in ways of their own
        return None


def _unpacked(package: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ValueError("zipfile unpacks other methods without a bound")
    with package.open(member) as part:
        return part.read(member.file_size + 1)  # with no size, it would unpack a gigabyte before it looked


def _is_bounded(parts: list[bytes]) -> bool:
    if any(doubt.search(part) for part in parts for doubt in _DOUBTS):
        return False
    if sum(len(_SHEET.findall(part)) for part in parts) > _MOST_SHEETS:
        return False
    longest = _MOST_CHARACTERS // (1 + sum(part.count(b'c r="') for part in parts))
    texts = (etree.fromstring(part) for part in parts if _SHARED_TEXT.search(part))
    return not any(root.xpath("//*[local-name()='si'][string-length() > $n]", n=longest) for root in texts)
