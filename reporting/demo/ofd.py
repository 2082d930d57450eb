"""Writing a JR/T 0017 data file such as a registrar sends, for invented data."""

import io
from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal

from custody.formats import ofd

Record = Mapping[str, str | date | Decimal]
_REGISTRAR, _CUSTODIAN = "99", "990"


def data_file(file_type: str, day: date, records: Sequence[Record]) -> tuple[str, bytes]:
    """Its name and its content. The records all have the same fields."""
    parties, written = (_REGISTRAR, _CUSTODIAN), f"{day:%Y%m%d}"
    head = ["OFDCFDAT", ofd.VERSIONS[-1], *parties, written, "001", file_type, *parties]
    head += [f"{len(records[0]):03}", *records[0], f"{len(records):08}"]
    fields = ofd.read_header(io.BytesIO(_lines(head))).fields.values()
    body = ["".join(_cell(field, record[field.name]) for field in fields) for record in records]
    return f"OFD_{_REGISTRAR}_{_CUSTODIAN}_{written}_{file_type}.TXT", _lines([*head, *body, "OFDCFEND"])


def _lines(lines: Sequence[str]) -> bytes:
    return "".join(f"{line}\r\n" for line in lines).encode("gb18030")


def _cell(field: ofd.Field, value: str | date | Decimal) -> str:
    width = field.place.stop - field.place.start
    if isinstance(value, Decimal):
        return f"{value.scaleb(field.decimals or 0):0{width}.0f}"
    return f"{value:%Y%m%d}" if isinstance(value, date) else value.ljust(width)
