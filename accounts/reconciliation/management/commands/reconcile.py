from typing import Any

from django.core.management import CommandParser

from accounts.reconciliation import feeds, selectors, services
from accounts.reconciliation.models import Break, of
from accounts.reconciliation.rules.findings import KINDS
from accounts.reconciliation.selectors import Party
from custody.access.actors import System
from custody.core.messages import msg
from custody.portal.grid import figure
from custody.runtime.commands import CustodyCommand
from funds.registry.models import Mandate
from funds.registry.selectors import find_mandate


class Command(CustodyCommand):
    help = "Set the books against every source that has been loaded, and list the breaks. Needs no worker."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--fund", metavar="CODE", help="this fund alone")

    def handle(self, *args: Any, **options: Any) -> None:
        parties = [find_mandate(System.OPERATOR, options["fund"])] if options["fund"] else selectors.parties()
        self.answer([self.reconcile(party) for party in parties])

    def reconcile(self, party: Party) -> dict[str, Any]:
        services.run(System.OPERATOR, party)
        sources, age = selectors.sources(party), selectors.ages()
        found = Break.objects.filter(**of(party), status=Break.Status.OPEN).order_by("date", "pk")
        breaks = list(found.select_related("mandate__fund", "owner"))
        matches = sum(source.matches for source in sources)
        self.say(msg("{party}: {matches} matches, {breaks} breaks.", party=party, matches=matches, breaks=len(breaks)))
        headings = [msg("Source"), msg("Date"), msg("Kind"), msg("Details"), msg("Our figure"), msg("Their figure")]
        ours, theirs = figure("ours"), figure("theirs")
        self.tabulate(
            headings, ([feeds.FEEDS[b.feed].title, b.date, KINDS[b.kind], b.what, ours(b), theirs(b)] for b in breaks)
        )
        return {
            "fund": party.fund.code if isinstance(party, Mandate) else None,
            "custodian": of(party)["custodian"].name,
            "sources": [source.data() for source in sources],
            "breaks": [selectors.break_data(each, age(each)) for each in breaks],
        }
