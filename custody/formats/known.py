"""Every kind of table that is told by its headings, and which of them a sheet holds."""

from custody.formats import statements, tables
from custody.formats.depositories import INTERBANK_HOLDINGS, INTERBANK_TRADES
from custody.formats.instructions import INSTRUCTIONS
from custody.formats.layouts import LAYOUTS
from custody.formats.sheets import Sheet
from custody.formats.tables import Layout, split_heading
from custody.formats.trial_balances import TRIAL_BALANCE

#: The plain tables, in the order in which they need one another.
TABLES = (*LAYOUTS, INTERBANK_HOLDINGS, INTERBANK_TRADES, INSTRUCTIONS)
#: Those that are offered to be filled in.
TEMPLATES = (*TABLES, statements.STATEMENT, TRIAL_BALANCE)


def find_table(sheet: Sheet, *others: Layout) -> tuple[Layout, int] | None:
    """A plain table's layout and its header's index. A statement shares headings with several, and lacks the rest."""
    found = tables.find_header(sheet, (*TABLES, *others))
    if found is None:
        return None
    layout, words = found[0], {split_heading(cell)[0] for cell in sheet.rows[found[1]]}
    named = {layout.by_heading[word][0].name for word in words & layout.by_heading.keys()}
    if all(column.name in named for column in layout.columns if column.required):
        return found
    header = statements.find_header(sheet)
    return None if header and header.has("balance") and len(header.columns) > len(named) else found
