"""Bank statements, in any bank's layout: columns are told by what their headings mean."""

from custody.formats.statements.headings import STATEMENT, find_header
from custody.formats.statements.reader import Statement, read_statement

__all__ = ["STATEMENT", "Statement", "find_header", "read_statement"]
