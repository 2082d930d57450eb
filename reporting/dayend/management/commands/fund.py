import sys
from argparse import SUPPRESS
from pathlib import Path
from typing import Any

from django.core.management import CommandParser

from accounts.books import selectors as books
from custody.access.actors import System
from custody.core.messages import msg
from custody.formats.cells import as_number
from custody.runtime.commands import CustodyCommand, argument, day, read_bytes
from funds import terms
from funds.registry import selectors
from funds.terms import answers
from reporting.dayend import routing, takeon
from reporting.dayend.forms import read_period

period = argument(read_period)
percent = argument(lambda text: as_number(text.rstrip("%")))


class Command(CustodyCommand):
    help = "Take on a fund that is already running, or list the funds."

    def add_arguments(self, parser: CommandParser) -> None:
        actions = parser.add_subparsers(dest="action", required=True)
        add = actions.add_parser("add", help="take on a fund, and create its manager and custodian if new")
        add.add_argument("--terms", required=True, help=f"a YAML file, or one of: {', '.join(terms.bundled_names())}")
        add.add_argument("--code", required=True)
        add.add_argument("--effective", required=True, type=day, metavar="DATE")
        add.add_argument("--open-period", action="append", default=[], type=period, metavar="FROM..TO")
        add.add_argument("--opening", type=Path, metavar="TABLE", help="start the books from this valuation table")
        for name in ("name", "manager", "custodian"):
            add.add_argument(f"--{name}", default="", help="instead of the one in the terms")
        add.add_argument("--management-fee", type=percent, metavar="PERCENT", help="where the agreement gives none")
        add.add_argument("--class", action="append", default=[], metavar="NAME[=FEE]", help="where the terms name none")
        for each in (add, actions.add_parser("list", help="list the funds")):
            each.add_argument("--json", action="store_true", default=SUPPRESS, help="print one JSON value")

    def handle(self, *args: Any, **options: Any) -> None:
        if options["action"] == "add":
            self.add(options)
        else:
            self.list_funds()

    def add(self, options: dict[str, Any]) -> None:
        agreed, fee, path = routing.terms_named(options["terms"]), options["management_fee"], options["opening"]
        if fee is None and agreed.has_fee("unstated") and sys.stdin.isatty() and not self.as_json:
            typed = input(
                f"{msg('The agreement gives no management fee. Percent a year (Enter to supply it later):')} "
            )
            fee = as_number(typed.strip().rstrip("%")) if typed.strip() else None
        application = takeon.Application(
            answers.answered(agreed, fee, *answers.read_classes(options["class"])),
            *(options[name] for name in ("code", "effective", "name", "manager", "custodian", "open_period")),
        )
        mandate, notes = takeon.take_on(System.OPERATOR, application, path and (path.name, read_bytes(path)))
        fund, opened = mandate.fund, books.days(books.book_of(mandate)).first()
        for note in notes:
            self.warn(note)
        self.say(msg("Took on {fund}, held by {custodian}.", fund=fund, custodian=mandate.organisation))
        if opened:
            self.say(
                msg(
                    "Its books open on {day} with net assets of {amount}.",
                    day=opened.date,
                    amount=opened.state.net_assets,
                )
            )
        self.answer(
            {
                "code": fund.code,
                "name": fund.name,
                "manager": selectors.manager_on(mandate, fund.effective).organisation.name,
                "custodian": mandate.organisation.name,
                "classes": selectors.latest_terms(mandate).classes,
                "opened": opened and opened.date,
                "net_assets": opened and opened.state.net_assets,
                "notes": [str(note) for note in notes],
            }
        )

    def list_funds(self) -> None:
        found = []
        for mandate in selectors.visible_mandates(System.OPERATOR).order_by("fund__code"):
            last = books.last_closed(books.book_of(mandate))
            found.append(
                {
                    "code": mandate.fund.code,
                    "name": mandate.fund.name,
                    "custodian": mandate.organisation.name,
                    "closed_through": last,
                }
            )
        self.answer(found)
        headings = [msg("Fund code"), msg("Fund name"), msg("Custodian"), msg("Closed through")]
        self.tabulate(headings, (list(fund.values()) for fund in found))
