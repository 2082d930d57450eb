"""Telling a register from any other file, and choosing its reader."""

import io
from typing import IO

from custody.core.messages import Problem, msg
from custody.formats import ofd
from custody.formats.known import find_table
from custody.formats.limits import LARGEST_REGISTER, TooLarge, check_size
from custody.formats.registers.balances import BalanceRegister
from custody.formats.registers.batches import Register
from custody.formats.registers.delimited import Delimited
from custody.formats.registers.layout import REGISTER
from custody.formats.registers.tabular import SheetRegister, TextRegister
from custody.formats.sheets import Sheet, is_delimited, read_sheets
from custody.formats.valuation import read_valuation_table

__all__ = ["LARGEST_REGISTER", "TooLarge", "header_index", "open_register"]


def header_index(sheet: Sheet) -> int | None:
    """Where a register's header is, if no other kind of table fits better."""
    found = find_table(sheet, REGISTER)
    return found[1] if found and found[0] is REGISTER and not read_valuation_table(sheet) else None


def open_register(source: IO[bytes], largest_workbook: int) -> Register | None:
    """None for a file of another kind. A workbook is read whole, and so has a lower limit on its size."""
    size = source.seek(0, io.SEEK_END)
    source.seek(0)
    head = source.read(4096)
    check_size(size, LARGEST_REGISTER)
    if ofd.is_data_file(head):
        file = ofd.read_header(source)
        return BalanceRegister(file) if file.file_type == ofd.BALANCES else None
    if is_delimited(head):
        text = Delimited(source)
        index = header_index(sheet := text.head())
        return None if index is None else TextRegister(text, sheet, index, size)
    check_size(size, largest_workbook)
    source.seek(0)
    found = [(sheet, index) for sheet in read_sheets(source.read()) if (index := header_index(sheet)) is not None]
    if not found:
        return None
    register = SheetRegister(*found[0])
    if len(found) > 1:
        names = ", ".join(sheet.name for sheet, _ in found)
        cause = msg("The workbook holds several registers ({names}). Put them on one sheet.", names=names)
        register.header_problems.append(Problem(cause))
    return register
