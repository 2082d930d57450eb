"""An official document as data. The PDF, the Excel file, the page and the approval's digest all come from one."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from decimal import Decimal
from typing import Any

from custody.core.digests import digest, jsonable
from custody.formats.workbooks import Tab, write_tabs
from reporting.periodic.rules.layout import Place, Table

UNKNOWN = "—"


@dataclass(frozen=True)
class Block:
    """A paragraph, or with headings a table under that text."""

    text: str = ""
    headings: Sequence[str] = ()
    rows: Sequence[Sequence[object]] = ()
    #: Of each row, where some are totals or parts.
    styles: Sequence[str] = ()
    #: Of each column, in percent, where the first should not simply be the widest.
    widths: Sequence[int] = ()

    @property
    def columns(self) -> list[tuple[str, bool, int]]:
        """Each heading, with whether figures stand under it and its width."""
        others = len(self.headings) - 1
        each = min(24, 68 // max(others, 1))
        widths = self.widths or [100 - each * others, *[each] * others]
        return [
            (heading, any(isinstance(row[at], Decimal | int) or row[at] == UNKNOWN for row in self.rows), widths[at])
            for at, heading in enumerate(self.headings)
        ]

    @property
    def styled_rows(self) -> list[tuple[str, list[tuple[object, bool]]]]:
        numeric, styles = [is_number for _, is_number, _ in self.columns], self.styles or [""] * len(self.rows)
        return [(style, list(zip(row, numeric, strict=True))) for style, row in zip(styles, self.rows, strict=True)]


@dataclass(frozen=True)
class Part:
    heading: str
    blocks: Sequence[Block]
    starts_page: bool = False


@dataclass(frozen=True)
class Paper:
    title: str
    facts: Sequence[tuple[str, str]]
    parts: Sequence[Part]
    addressee: str = ""
    #: Tables too long to print, for the Excel file alone.
    annexes: Sequence[Part] = field(default_factory=list)

    def to_json(self) -> dict[str, Any]:
        return jsonable(asdict(self))

    @property
    def digest(self) -> str:
        return digest(self.to_json())

    def workbook(self, marks: Sequence[str]) -> bytes:
        """A sheet for each table, under `marks`."""
        about = "　".join(f"{label}：{value}" for label, value in self.facts)
        parts = (*self.parts, *self.annexes)
        tables = [(part.heading, block) for part in parts for block in part.blocks if block.headings]
        return write_tabs(
            Tab(f"{number} {(block.text or heading).split('、')[-1]}", block.headings, block.rows, titles)
            for number, (heading, block) in enumerate(tables, 1)
            for titles in [[f"{self.title}　{heading}　{block.text}".strip(), about, *marks]]
        )


def tabulated(table: Table, figures: Mapping[Place, Decimal | None], caption: str = "") -> Block:
    def cell(line: str, column: str) -> object:
        return UNKNOWN if (figure := figures.get(Place(table.key, line, column))) is None else figure

    rows = [[line.zh, *(cell(line.key, column.key) for column in table.columns)] for line in table.lines]
    return Block(caption, ["项目", *(column.zh for column in table.columns)], rows, [n.style for n in table.lines])
