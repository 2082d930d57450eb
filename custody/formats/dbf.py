"""dBASE tables, as ChinaClear sends them. Every field is taken as text, by the widths in the file's own header."""

import re
import struct

from custody.core.messages import Problem, Refusal, msg
from custody.formats import limits
from custody.formats.cells import clean
from custody.formats.sheets import Row, Sheet

_VERSIONS = b"\x02\x03\x04\x05\x30\x31\x32\x83\x8b\xf5"
_HEAD = struct.Struct("<4xIHH20x")
_FIELD = struct.Struct("<11sc4xB15x")
_DELETED = ord("*")


def is_dbf(head: bytes) -> bool:
    return len(head) > 44 and head[0] in _VERSIONS and bool(re.match(rb"[A-Za-z]\w*\0", head[32:43] + b"\0"))


def read_dbf(content: bytes) -> Sheet:
    """The fields' names are its first row, as a spreadsheet shows them. A deleted record is an empty row."""
    count, start, width = _HEAD.unpack_from(content)
    if len(content) < start:
        raise Refusal(msg("The header is incomplete: the file was cut short."))
    places, end = {}, 1
    for offset in range(_HEAD.size, start - _FIELD.size + 1, _FIELD.size):
        if content[offset] == ord("\r"):
            break
        name, _, length = _FIELD.unpack_from(content, offset)
        places[name.partition(b"\0")[0].decode("ascii", "replace").strip().upper()] = slice(end, end + length)
        end += length
    if not places or end > width:
        raise Refusal(msg("The DBF file's header is damaged: its fields do not fit its records."))
    found = (len(content) - start) // width
    if found < count or content[start + count * width :].strip(b"\x1a\0 \r\n"):
        cause = msg("The header promises {count} records, and the file has {found}.", count=count, found=found)
        raise Refusal(Problem(cause, min(found, count) + 2))
    limits.check_table(count, len(places), count * len(places))
    rows: list[Row] = [list(places)]
    for offset in range(start, start + count * width, width):
        record = content[offset : offset + width]
        rows.append([] if record[0] == _DELETED else [_cell(record[place]) for place in places.values()])
    return Sheet("", rows)


def _cell(raw: bytes) -> str | None:
    """A remark may be cut in the middle of a character."""
    cell = clean(raw.replace(b"\0", b" ").decode("gb18030", "replace"))
    return None if cell is None else str(cell)
