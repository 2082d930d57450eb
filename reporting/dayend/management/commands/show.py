from datetime import date
from typing import Any

from django.core.management import CommandParser

from accounts.books import selectors as books
from accounts.books.engine.state import MONEY_LABELS
from accounts.valuation import selectors
from accounts.valuation.rules.comparison import CAUSES, VERDICTS
from custody.access.actors import System
from custody.core.messages import Refusal, msg
from custody.runtime.commands import CustodyCommand, day
from funds.duties import calendar
from funds.duties.selectors import duty_data
from funds.holders import selectors as holders
from funds.holders.services import record_listing
from funds.registry.models import Mandate
from funds.registry.selectors import find_mandate
from reporting.supervision import selectors as supervision
from reporting.supervision.rules import notes
from reporting.supervision.services import catch_up


class Command(CustodyCommand):
    help = "Print a fund's NAVs, a day's review or limits, its breaches, its holder registers or its duties."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("what", choices=["nav", "review", "limits", "breaches", "registers", "duties"])
        parser.add_argument("--fund", required=True, metavar="CODE")
        parser.add_argument("--date", type=day, help="by default every day's NAVs, or the last closed day")

    def handle(self, *args: Any, **options: Any) -> None:
        mandate, wanted = find_mandate(System.OPERATOR, options["fund"]), options["date"]
        if wanted and options["what"] in ("nav", "review"):
            books.closed_day(books.book_of(mandate), wanted)
        getattr(self, options["what"])(mandate, wanted)

    def limits(self, mandate: Mandate, wanted: date | None) -> None:
        catch_up(System.OPERATOR, mandate)
        checked = supervision.checked(System.OPERATOR, mandate, wanted)
        self.answer(found := notes.data(checked.results))
        self.say(f"{mandate}  {checked.date}")
        self.tabulate(*notes.table(found))

    def breaches(self, mandate: Mandate, wanted: date | None) -> None:
        """All, or those that stood on a day."""
        catch_up(System.OPERATOR, mandate)
        found = list(
            map(supervision.case_data, supervision.cases_between(mandate, wanted or date.min, wanted or date.max))
        )
        self.answer(found)
        headings = [
            msg("Item"),
            msg("Limit"),
            msg("Subject"),
            msg("Arose on"),
            msg("Kind"),
            msg("Cure by"),
            msg("Cured on"),
        ]
        names = ("item", "title", "subject", "opened", "kind", "cure_by", "cured")
        self.tabulate(headings, ([each[name] for name in names] for each in found))
        if not found:
            self.say(msg("There is no case."))

    def registers(self, mandate: Mandate, wanted: date | None) -> None:
        """The current version of each."""
        found = [holders.snapshot_data(each) for each in holders.current(mandate) if wanted in (None, each.date)]
        record_listing(System.OPERATOR, mandate)
        self.answer(found)
        verdicts = {True: msg("Yes"), False: msg("No"), None: None}
        headings = [msg("Date"), msg("Holders"), msg("Units"), msg("Top ten (%)"), msg("Matches the books")]
        names = ("date", "holders", "units", "top_ten_percent")
        self.tabulate(headings, ([*map(each.get, names), verdicts[each["matches_books"]]] for each in found))
        if not found:
            self.say(msg("No register has been sent yet."))

    def duties(self, mandate: Mandate, wanted: date | None) -> None:
        """Those that had arisen by the last closed day, or by an earlier date."""
        calendar.refresh(System.OPERATOR, mandate)
        through = min(books.closed_through(books.book_of(mandate)), wanted or date.max)
        arisen = mandate.duties.filter(is_lapsed=False, arises__lte=through).order_by("arises", "kind", "period")
        found = [duty_data(duty) for duty in arisen]
        self.answer(found)
        headings = [msg("Duty"), msg("Period"), msg("Due"), msg("Status")]
        self.tabulate(headings, ([each[name] for name in ("title", "period", "due", "status")] for each in found))
        if not found:
            self.say(msg("Nothing here yet."))

    def nav(self, mandate: Mandate, wanted: date | None) -> None:
        navs = selectors.nav_data(System.OPERATOR, mandate, wanted)
        self.answer(navs)
        headings = [msg("Date"), msg("Class"), msg("Net assets"), msg("Units"), msg("Unit NAV")]
        headings += [msg("Cumulative NAV")] if navs and "cumulative_nav" in navs[0] else ()
        headings += MONEY_LABELS.values() if navs and "income" in navs[0] else ()
        self.tabulate(headings, (list(nav.values()) for nav in navs))
        if not navs:
            self.say(msg("No day is closed yet."))

    def review(self, mandate: Mandate, wanted: date | None) -> None:
        if not (wanted := wanted or books.last_closed(books.book_of(mandate))):
            raise Refusal(msg("No day is closed yet."))
        review = selectors.review_data(selectors.review_on(System.OPERATOR, mandate, wanted))
        self.answer(review)
        self.say(f"{mandate}  {wanted}  {VERDICTS[review['verdict']]}")
        if review["breaks"]:
            self.say(f"{msg('Manager less custodian')}: {review['difference']:,f}\n")
        rows = ([CAUSES[found["cause"]], found["subject"], found["amount"]] for found in review["breaks"])
        self.tabulate([msg("Cause"), msg("Subject"), msg("Amount")], rows)
