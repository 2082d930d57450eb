"""Tell what a file is, and read it."""

import io

from custody.core.messages import Refusal, msg
from custody.formats import chinaclear, dbf, ofd, registrar, statements, tables, trial_balances, valuation
from custody.formats.known import find_table
from custody.formats.registers import REGISTER
from custody.formats.sheets import Sheet, read_sheets

Parsed = tables.PlainTable | valuation.ValuationTable


class IsRegister(Refusal):
    """A register holds ID numbers, so it is never given as a table that could be shown."""

    def __init__(self) -> None:
        super().__init__(
            msg("This is a holder register. A registrar or an archivist sends it from the fund's Registers tab.")
        )


def read_file(content: bytes) -> Parsed:
    """Refuses a file that cannot be read at all; lesser faults are in the result's `problems`."""
    if ofd.is_data_file(content[:64]):
        return _read_data_file(ofd.read_header(io.BytesIO(content)))
    if dbf.is_dbf(content[:64]):
        return chinaclear.read_chinaclear(content)
    found = [parsed for sheet in read_sheets(content) if (parsed := _read_sheet(sheet))]
    if not found:
        raise Refusal(msg("No header was recognised: this is no valuation table, bank statement or plain table."))
    if len(found) > 1:
        raise tables.several_tables(parsed.sheet for parsed in found)
    return found[0]


def _read_data_file(file: ofd.DataFile) -> Parsed:
    if file.file_type == ofd.BALANCES:
        raise IsRegister
    if file.file_type not in registrar.TYPES:
        raise Refusal(
            msg("A registrar's file of type {type} can be inspected, but not loaded.", type=file.file_type[:2])
        )
    return registrar.read_registrar_file(file)


def _read_sheet(sheet: Sheet) -> Parsed | None:
    if balances := trial_balances.find_header(sheet):
        return trial_balances.read_trial_balance(*balances)
    if table := valuation.read_valuation_table(sheet):
        return table
    if header := find_table(sheet, REGISTER):
        if header[0] is REGISTER:
            raise IsRegister
        return tables.read_table(sheet, *header)
    if found := statements.find_header(sheet):
        return statements.read_statement(sheet, found)
    return None
