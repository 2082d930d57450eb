import io
from argparse import ArgumentTypeError
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

from django.core.management import CommandParser
from rich.console import Console
from rich.markup import escape
from rich.progress import Progress

from custody.access.actors import System
from custody.access.models import Organisation
from custody.access.roles import Side
from custody.access.services import find_organisation
from custody.core.messages import Problem, Refusal, msg, refuse_any
from custody.formats.detect import Parsed, read_file
from custody.formats.registers import REGISTER
from custody.formats.tables import PlainTable
from custody.runtime.commands import CustodyCommand, day
from funds.archive.storage import Unavailable
from funds.holders import checks, loading, vetting
from funds.holders.models import OCCASION_NAMES
from funds.holders.services import set_class_code
from funds.intake import plans, services
from funds.registry import selectors
from funds.registry.models import Mandate
from reporting.dayend import routing


@dataclass
class Found:
    path: Path
    content: bytes
    #: None if it cannot be read. It is still archived, where its custodian is known.
    table: Parsed | None = None
    #: A register is read from its path when its turn comes, which is last.
    is_register: bool = False

    @property
    def turn(self) -> tuple[int, date]:
        return routing.turn(self.table)


def _files(paths: list[Path]) -> list[Path]:
    """A folder's hidden files, and Excel's lock files, are passed over."""
    found = []
    for path in paths:
        inside = sorted(each for each in path.rglob("*") if each.is_file()) if path.is_dir() else None
        if inside is None:
            found.append(path)
        elif kept := [e for e in inside if not any(part.startswith((".", "~$")) for part in e.relative_to(path).parts)]:
            found += kept
        else:
            raise Refusal(msg("The folder holds no files.")).in_file(str(path))
    return found


def _class_code(text: str) -> tuple[str, str]:
    code, _, share_class = text.partition("=")
    if not code or not share_class:
        raise ArgumentTypeError("write it as 900032=C")
    return code, share_class


class Command(CustodyCommand):
    help = "Load files, or all in a folder, telling each kind by its content. Each loads whole or not at all."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("paths", nargs="+", type=Path, metavar="PATH")
        parser.add_argument("--fund", metavar="CODE", help="for files that do not name their fund")
        parser.add_argument("--date", type=day, help="for files that do not give their date")
        parser.add_argument("--occasion", choices=list(OCCASION_NAMES), help="of a register; by default its date's")
        parser.add_argument(
            "--class-code",
            type=_class_code,
            action="append",
            default=[],
            metavar="CODE=CLASS",
            help="record the registrar's code for one of --fund's classes",
        )
        parser.add_argument("--custodian", metavar="NAME", help="for files that name no fund")
        parser.add_argument(
            "--trade-list", action="store_true", help="tables of trades are the manager's lists: compared, not booked"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        fund = selectors.find_mandate(System.OPERATOR, options["fund"]) if options["fund"] else None
        custodian = fund.organisation if fund else None
        if options["custodian"] and not (custodian := find_organisation(Side.CUSTODIAN, options["custodian"])):
            raise Refusal(msg("The custodian {name} is unknown.", name=options["custodian"]))
        for code, share_class in options["class_code"]:
            if fund is None:
                raise Refusal(msg("--class-code needs --fund."))
            set_class_code(System.OPERATOR, fund, code, share_class)
        self.results: list[dict[str, Any]] = []
        self.problems: list[Problem] = []
        self.is_trade_list = options["trade_list"]
        files = [found for path in _files(options["paths"]) if (found := self.read(path))]
        if custodian is None and Organisation.objects.filter(side=Side.CUSTODIAN).count() > 1:
            self.require_named_funds(files)
        for found in sorted(files, key=lambda each: each.turn):
            try:
                if found.is_register:
                    self.load_register(found, custodian, fund, options["date"], options["occasion"] or "")
                else:
                    self.load(found, custodian, fund, options["date"])
            except Refusal as refusal:
                self.refused(found.path, refusal)
                if isinstance(refusal, Unavailable):
                    self.warn(msg("The load has stopped. Run it again once the archive can be used."))
                    break
        self.answer({"files": self.results, "problems": [p.rendered() | {"file": p.file} for p in self.problems]})
        refuse_any(self.problems)

    def require_named_funds(self, files: list[Found]) -> None:
        """Loading only those that name one would leave a fund its confirmations, and not its trades."""
        for found in files:
            if isinstance(found.table, PlainTable) and found.table.records and "fund" not in found.table.headings:
                try:
                    routing.custodian_of(found.table, None)
                except Refusal as refusal:
                    raise refusal.in_file(str(found.path)) from None

    def read(self, path: Path) -> Found | None:
        try:
            with routing.opened(path) as source:
                if routing.register_in(source):
                    return Found(path, b"" if path.is_file() else routing.whole(source), is_register=True)
                found = Found(path, routing.whole(source))
        except Refusal as refusal:
            self.refused(path, refusal)
            return None
        with suppress(Refusal):
            found.table = read_file(found.content)
        return found

    def load(self, found: Found, given: Organisation | None, fund: Mandate | None, date: date | None) -> None:
        try:
            custodian = routing.custodian_of(found.table, given)
        except Refusal:
            read_file(found.content)  # that it cannot be read is the better reason
            raise
        sent = found.path.name, found.content, fund, date
        file = services.receive(System.OPERATOR, custodian, *sent, is_trade_list=self.is_trade_list, table=found.table)
        repeated, plan = file.loaded_at is not None, services.load(System.OPERATOR, file)
        for warning in Refusal(*plan.warnings).in_file(str(found.path)).problems:
            self.warn(warning)
        place = {"file": found.path, "kind": plans.loaders[file.kind].title}
        if repeated:
            self.say(msg("{file} ({kind}): loaded before, so nothing changed.", **place))
        else:
            self.say(
                msg(
                    "{file} ({kind}): {new} new, {unchanged} already loaded.",
                    new=plan.new,
                    unchanged=plan.unchanged,
                    **place,
                )
            )
        status = "loaded" if plan.new else "unchanged"
        self.results.append({"file": str(found.path), "kind": file.kind, "status": status, "new": plan.new})

    def load_register(
        self, found: Found, custodian: Organisation | None, fund: Mandate | None, date: date | None, occasion: str
    ) -> None:
        path = found.path
        with io.BytesIO(found.content) if found.content else routing.opened(path) as source:
            mandate = routing.fund_of(vetting.opened(source), fund)
            if custodian and custodian != mandate.organisation:
                raise Refusal(msg("The fund is not held by {custodian}.", custodian=custodian))
            with Progress(console=Console(stderr=True), redirect_stdout=False, refresh_per_second=4) as bar:
                task = bar.add_task(escape(path.name), total=1)
                snapshot, is_new = loading.load(
                    System.OPERATOR,
                    mandate,
                    path.name,
                    source,
                    date,
                    occasion,
                    lambda done: bar.update(task, completed=0.9 * done),  # the rest is summing and archiving
                )
                bar.update(task, completed=1)
        figures = snapshot.figures
        if is_new:
            facts = {"register": snapshot, "holders": figures.holders, "units": f"{figures.units:,}"}
            self.say(msg("{file}: register {register}, {holders} holders, {units} units.", file=path, **facts))
        else:
            self.say(msg("{file} ({kind}): loaded before, so nothing changed.", file=path, kind=REGISTER.title))
        if checks.matches_books(snapshot) is False:
            self.warn(checks.mismatch(snapshot))
        status, new = ("loaded", figures.accounts) if is_new else ("unchanged", 0)
        self.results.append({"file": str(path), "kind": REGISTER.kind, "status": status, "new": new})

    def refused(self, path: Path, refusal: Refusal) -> None:
        self.problems += refusal.in_file(str(path)).problems
        self.results.append({"file": str(path), "kind": None, "status": "refused", "new": 0})
        self.say(msg("{file}: refused, and nothing of it was loaded.", file=path))
