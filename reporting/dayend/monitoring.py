from collections.abc import Iterator

from accounts.books.models import Book
from custody.access.roles import Ability
from custody.core.dates import DAY, business_today
from custody.core.messages import msg
from custody.operations.registry import Kind, Reading, mandate, organisation, part_of_organisation
from funds.registry import selectors as funds
from funds.registry.models import EFFECTIVE_STAGES
from reporting.dayend import inboxes, services
from reporting.dayend.models import Hold


def _funds() -> Iterator[Reading]:
    running = Book.objects.filter(name=Book.MAIN, mandate__fund__stage__in=EFFECTIVE_STAGES)
    calendar, yesterday = funds.calendar(), business_today() - DAY
    behind = sum(
        services.is_behind(book, book.last or book.mandate.start - DAY, calendar, yesterday)
        for book in services.with_last_day(running.select_related("mandate__fund"))
    )
    yield Reading("funds_behind", "Funds with a valuation day before today that is not closed", behind)
    for reason, is_failure in (("waiting", False), ("failed", True)):
        held = Hold.objects.filter(is_failure=is_failure).count()
        yield Reading("funds_held", "Funds whose next day was tried and did not close", held, {"reason": reason})


KINDS = {
    services.JOB: Kind(msg("Running the day-end"), mandate(Book, "mandate"), Ability.KEEP_BOOKS),
    inboxes.JOB: Kind(msg("Taking in the watched folder"), organisation(), Ability.SEND_FILES),
    inboxes.PART_JOB: Kind(
        msg("Taking in the watched folder"), part_of_organisation(inboxes.PARTS), Ability.SEND_FILES
    ),
}
GAUGES = {"funds": _funds}
