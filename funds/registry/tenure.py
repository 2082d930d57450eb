"""What a party keeps once its period with a fund is over. Whatever is not named here ends with the period."""

from datetime import date
from fnmatch import fnmatchcase

from custody.access.models import User
from custody.core.dates import business_today
from funds.registry.models import Mandate
from funds.registry.selectors import own_mandates

#: The fund's pages that show a manager nothing outside its own period. A custodian's records are all of its own.
KEPT_PAGES = (
    *("fund", "reviews", "review", "confirmation", "navs"),
    *("fund_documents", "registers", "register_deliveries", "fund_duties", "fund_reports"),
    *("limits", "limit", "fund_cases", "lists", "fund_instructions", "authorisations"),
    *("money", "concentration", "allocations", "allocation", "fund_events", "fund_papers"),
)
#: The steps that finish a period's paperwork, and move no money and change nothing for a successor.
KEPT_STEPS = (
    *("documents.*", "registers.*", "duties.*", "submissions.*", "reports.*"),
    *("funds.file_document", "funds.send_register", "funds.submit_report", "funds.waive_backlog"),
    *("funds.send_papers", "paper-deliveries.accept", "paper-deliveries.send_back"),
    *("funds.hold_archive", "funds.release_hold", "funds.dispose", "funds.export"),
    *("accounts.add_paper", "accounts.withdraw", "accounts.file", "accounts.unfreeze", "accounts.close"),
)


def last_day(user: User, mandate: Mandate) -> date:
    """Of the user's own dealings with this custodian over the fund. `date.max` while no end is fixed."""
    if user.is_custodian:
        return mandate.end
    ends = own_mandates(user).filter(fund=mandate.fund_id).values_list("end", flat=True)
    return min(mandate.end, max(ends, default=date.min))


def is_former_manager(user: User, mandate: Mandate) -> bool:
    if user.is_custodian:
        return False
    return not own_mandates(user).filter(fund=mandate.fund_id, end__gte=business_today()).exists()


def opens(user: User, mandate: Mandate, page: str) -> bool:
    return page in KEPT_PAGES or not is_former_manager(user, mandate)


def allows(user: User, mandate: Mandate, step: str) -> bool:
    """A handover that is completed on its eve ends the steps at once, since the assets have been agreed."""
    return any(fnmatchcase(step, kept) for kept in KEPT_STEPS) or last_day(user, mandate) == date.max
