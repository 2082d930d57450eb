"""The most that any input may be. Each figure is well above real use, and `docs/files.md` states them all."""

from collections.abc import Sequence
from decimal import Decimal

from custody.core.messages import Problem, Refusal, msg

MB = 1 << 20

# Files, and what comes in one request
LARGEST_FILE = 64 * MB
#: For delimited text and type 05, which are never held in memory.
LARGEST_REGISTER = 4096 * MB
LARGEST_TERMS = 1 * MB
#: A JSON body, or a form apart from its files.
LARGEST_FORM = 5 * MB // 2
MOST_FIELDS = 1000
MOST_FILES = 3

# Workbooks and Word files, which are zip archives
MOST_MEMBERS = 10_000
MOST_UNPACKED = 500 * MB
MOST_UNPACKED_WORD = 200 * MB
MOST_WORD_XML = 40 * MB

# Tables, over all the sheets of a file. Rows and columns are those of one full sheet in Excel.
MOST_ROWS = 1 << 20
MOST_COLUMNS = 1 << 14
MOST_CELLS = 20_000_000
LONGEST_CELL = 10_000
MOST_CHARACTERS = 100_000_000
MOST_PROBLEMS = 10_000
#: In a table saved as HTML or XML.
MOST_ELEMENTS = 4_000_000

# Registers that are read as a stream
MOST_REGISTER_ROWS = 100_000_000
MOST_REGISTER_CODES = 10_000
#: In characters, as the mean over a batch of rows.
LONGEST_REGISTER_ROW = 8000

# Documents and pictures
MOST_PAGES = 3000
MOST_DOCUMENT_CHARACTERS = 10_000_000
MOST_PIXELS = 80_000_000

# JSON and YAML. HTML and XML may nest 256 deep, which is libxml2's own limit.
DEEPEST = 32
DEEPEST_MARKUP = 256
#: In terms, with each alias counted as all that it stands for.
MOST_VALUES = 50_000
MOST_DIGITS = 40


def memory_for(size: int) -> int:
    """The bytes of memory in which a file of this size must be unpacked and read."""
    return 512 * MB + 64 * size


def seconds_for(size: int) -> int:
    """The same for processor time."""
    return 20 + 4 * size // MB


class TooLarge(Refusal):
    """The input is past a stated limit."""


def check_size(size: int, largest: int) -> None:
    if size > largest:
        raise TooLarge(msg("The file is larger than {size} MB.", size=largest >> 20))


def check_rows(rows: int, most: int = MOST_ROWS) -> None:
    if rows > most:
        raise TooLarge(msg("The file has more than {count} rows.", count=f"{most:,}"))


def check_table(rows: int, columns: int, cells: int) -> None:
    """Call it before the cells are made. Empty ones count."""
    if cells > MOST_CELLS:
        raise too_many_cells()
    check_rows(rows)
    if columns > MOST_COLUMNS:
        raise TooLarge(msg("The file has more than {count} columns.", count=f"{MOST_COLUMNS:,}"))


def too_many_cells() -> TooLarge:
    text = msg(
        "The table is too large to read: it spans more than {count} cells. Delete any stray cells far from it.",
        count=f"{MOST_CELLS:,}",
    )
    return TooLarge(text)


def long_cell(row: int | None) -> TooLarge:
    return TooLarge(Problem(msg("A cell has more than {count} characters.", count=f"{LONGEST_CELL:,}"), row))


def check_characters(count: int, most: int = MOST_CHARACTERS) -> None:
    if count > most:
        raise TooLarge(msg("The file holds more than {count} characters of text.", count=f"{most:,}"))


def check_problems(problems: Sequence[Problem]) -> None:
    """A file that is wrong in every cell would fill the memory with what is wrong."""
    if len(problems) > MOST_PROBLEMS:
        text = msg("The file has more than {count} problems, and was read no further.", count=f"{MOST_PROBLEMS:,}")
        raise TooLarge(text, *problems[:100])


def check_digits(number: Decimal, row: int | None = None) -> None:
    """Written out, 1e-999999999 fills a gigabyte."""
    _, digits, exponent = number.as_tuple()
    if isinstance(exponent, int) and max(len(digits) + max(exponent, 0), -exponent) > MOST_DIGITS:
        raise TooLarge(Problem(msg("A number has more than {count} digits.", count=MOST_DIGITS), row))


def too_deep(most: int = DEEPEST, row: int | None = None) -> TooLarge:
    return TooLarge(Problem(msg("The data is nested more than {count} levels deep.", count=most), row))
