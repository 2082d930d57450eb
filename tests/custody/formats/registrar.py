"""Invented JR/T 0017 files."""

import io
from decimal import Decimal

from custody.formats import ofd

BALANCE_FIELDS = ("TAAccountID", "FundCode", "TotalVolOfDistributorInTA", "DetailFlag", "WholeFlag")


def data_file(fields, records, file_type="05", version="22", day="20240308", count=None):
    head = ["OFDCFDAT", f"{version}  ", "98 ", "901 ", day, "001", file_type, "98", "901", f"{len(fields):03d}"]
    lines = [*head, *fields, f"{len(records) if count is None else count:08d}", *records, "OFDCFEND", ""]
    return "\r\n".join(lines).encode("gb18030")


def balance(account, code, hundredths, detail="0", whole="1"):
    return f"{account:<12}{code}{hundredths:016d}{detail}{whole}"


def balances(*records, **options):
    return data_file(BALANCE_FIELDS, records, **options)


def typed_file(file_type, rows, **options):
    """From rows by field name, which all have the same fields."""
    fields = ofd.read_header(io.BytesIO(data_file(rows[0], [], file_type, **options))).fields.values()

    def text(field, value):
        width = field.place.stop - field.place.start
        return value.ljust(width) if field.decimals is None else f"{Decimal(value).scaleb(field.decimals):0{width}.0f}"

    return data_file(rows[0], ["".join(text(f, row[f.name]) for f in fields) for row in rows], file_type, **options)


def confirmation(serial, business, units, amount, code="970001", **others):
    return {
        "TASerialNO": serial,
        "FundCode": code,
        "BusinessCode": business,
        "ReturnCode": "0000",
        "TransactionDate": "20240308",
        "TransactionCfmDate": "20240311",
        "ConfirmedVol": units,
        "ConfirmedAmount": amount,
        "NAV": "1.0000",
        "Charge": "0",
        "OtherFee1": "0",
    } | others
