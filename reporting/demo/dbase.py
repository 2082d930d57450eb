"""Writing a DBF file such as ChinaClear sends, for invented data."""

import struct
from collections.abc import Mapping, Sequence

_WIDTH = 25


def table(rows: Sequence[Mapping[str, object]], widths: Mapping[str, int] | None = None) -> bytes:
    """Every field is text, as Shanghai's are. With no widths, the fields are those of the rows."""
    widths = widths or {name: _WIDTH for row in rows for name in row}
    head = struct.pack("<B3xIHH20x", 3, len(rows), 33 + 32 * len(widths), 1 + sum(widths.values()))
    fields = (struct.pack("<11sc4xB15x", name.encode(), b"C", width) for name, width in widths.items())
    records = (
        b" " + b"".join(str(row.get(name, "")).encode("gbk").ljust(width) for name, width in widths.items())
        for row in rows
    )
    return b"".join((head, *fields, b"\r", *records, b"\x1a"))
