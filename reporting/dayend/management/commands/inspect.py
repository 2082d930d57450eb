from collections import deque
from contextlib import suppress
from decimal import Decimal
from itertools import islice
from pathlib import Path
from typing import IO, Any

from django.core.management import CommandParser

from custody.core.dates import business_today
from custody.core.messages import Problem, Refusal, msg
from custody.core.money import ZERO
from custody.formats import ofd
from custody.formats.detect import read_file
from custody.formats.documents import read_text
from custody.formats.registers import REGISTER, Register, mask
from custody.formats.tables import PlainTable
from custody.formats.valuation import ValuationTable
from custody.runtime.commands import CustodyCommand
from funds.terms import Terms
from funds.terms.drafting import draft, is_agreement
from reporting.dayend import routing
from reporting.supervision.rules import notes
from reporting.supervision.rules.tables import judge_table

_FIGURES = {
    "total_assets": msg("Total assets"),
    "total_liabilities": msg("Total liabilities"),
    "net_assets": msg("Net assets"),
    "units": msg("Units"),
    "unit_nav": msg("Unit NAV"),
}
_POSITION = {
    "security": msg("Security"),
    "name": msg("Name"),
    "quantity": msg("Quantity"),
    "cost": msg("Cost"),
    "price": msg("Price"),
    "value": msg("Market value"),
    "interest": msg("Accrued interest"),
}
_FIRST_ROWS = 10
#: Of a register or a registrar's file. The rest are checked and counted, but not listed.
_MOST_ROWS = 100_000

Finding = tuple[str, list[Problem], dict[str, Any]]


class Command(CustodyCommand):
    help = "Say what a file is, what it holds and what is wrong with it. Needs no database."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--terms", help="Check a valuation table against these terms' limits: a name or a file.")

    def handle(self, *args: Any, **options: Any) -> None:
        path, terms = options["file"], routing.terms_named(options["terms"]) if options["terms"] else None
        try:
            kind, problems, held = self.examine(path, terms)
        except Refusal as refusal:
            self.answer({"kind": None, "problems": [problem.rendered() for problem in refusal.problems]})
            raise refusal.in_file(str(path)) from None
        self.answer({"kind": kind, "problems": [problem.rendered() for problem in problems]} | held)
        for problem in problems:
            self.say(problem)
        if not problems:
            self.say(msg("No problem was found."))

    def examine(self, path: Path, terms: Terms | None = None) -> Finding:
        with routing.opened(path) as source:
            if ofd.is_data_file(source.read(64)):
                return self.data_file(source)
            if register := routing.register_in(source):
                return self.register(register)
            content = routing.whole(source)
        try:
            table = read_file(content)
        except Refusal:
            with suppress(Refusal):
                if is_agreement(text := read_text(content)):
                    return self.agreement(text)
            raise
        held = self.valuation(table) if isinstance(table, ValuationTable) else self.plain(table)
        if terms and isinstance(table, ValuationTable):
            held["limits"] = notes.data(judge_table(table, terms, business_today()))
            self.tabulate(*notes.table(held["limits"]))
        return table.kind, table.problems, held

    def data_file(self, source: IO[bytes]) -> Finding:
        """A file with any fault gives no rows: it would be refused whole."""
        file, problems = ofd.read_header(source), []
        try:
            records = (file.values(*record) for record in file.records())
            rows = list(islice(records, _MOST_ROWS))
            deque(records, maxlen=0)
        except Refusal as refusal:
            rows, problems = [], refusal.problems
        if not problems and (register := routing.register_in(source)):
            deque(register.batches(), maxlen=0)
            problems = register.problems
        kind = f"JR/T 0017 v{file.version}, {file.file_type}, {file.date}"
        self.say(msg("{kind}: {count} rows", kind=kind, count=file.count))
        self.tabulate(list(file.fields), (list(row.values()) for row in rows[:_FIRST_ROWS]))
        facts = {"file_type": file.file_type, "version": file.version, "date": file.date, "row_count": file.count}
        return ofd.KIND, problems, facts | {"rows": rows}

    def register(self, register: Register) -> Finding:
        rows: list[dict[str, Any]] = []
        count, units = 0, ZERO
        for batch in register.batches():
            count, units = count + len(batch.row), sum(map(Decimal, batch.units), units)
            for cells in islice(zip(*batch, strict=True), _MOST_ROWS - len(rows)):
                row = dict(zip(batch._fields, cells, strict=True))
                row |= {"id_number": mask(row["id_number"])}
                rows.append({name: value or None for name, value in row.items()})
        self.say(msg("{kind}: {count} rows", kind=REGISTER.title, count=count))
        first = ([row[name] for name in register.headings] for row in rows[:_FIRST_ROWS])
        self.tabulate(list(register.headings.values()), first)
        return REGISTER.kind, register.problems, {"row_count": count, "units": units, "rows": rows}

    def agreement(self, text: str) -> Finding:
        drafted = draft(text).to_json()
        self.say(msg("Custody agreement"))
        found = ([name, each["value"]] for name, each in drafted.items() if isinstance(each, dict) and "value" in each)
        self.tabulate([msg("Terms"), ""], found)
        return "agreement", [], {"draft": drafted}

    def valuation(self, table: ValuationTable) -> dict[str, Any]:
        figures = {name: getattr(table.whole, name) for name in _FIGURES}
        classes = [
            {"class": each.name, "net_assets": each.net_assets, "units": each.units, "unit_nav": each.unit_nav}
            for each in table.classes
        ]
        positions = [{name: getattr(position, name) for name in _POSITION} for position in table.positions]
        self.say(f"{msg('Valuation table')}  {table.fund_name or ''}  {table.date or ''}\n")
        self.tabulate(list(_FIGURES.values()), [list(figures.values())])
        headings = [msg("Class"), msg("Net assets"), msg("Units"), msg("Unit NAV")]
        self.tabulate(headings, (list(each.values()) for each in classes))
        self.tabulate(list(_POSITION.values()), (list(each.values()) for each in positions))
        return figures | {
            "date": table.date,
            "fund_name": table.fund_name,
            "income_per_10k": table.whole.income_per_10k,
            "classes": classes,
            "positions": positions,
        }

    def plain(self, table: PlainTable) -> dict[str, Any]:
        self.say(msg("{kind}: {count} rows", kind=table.layout.title, count=len(table.records)))
        filled = table.records[0].values if table.records else {}
        shown = {c.name: table.headings.get(c.name, c.heading) for c in table.layout.columns if c.name in filled}
        first = ([record.values[name] for name in shown] for record in table.records[:_FIRST_ROWS])
        self.tabulate(list(shown.values()), first)
        empty = dict.fromkeys(column.name for column in table.layout.columns)
        return {"rows": [{"row": record.row} | empty | record.values for record in table.records]}
