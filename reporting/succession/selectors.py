"""Who sees which matter, and the figures that the matters rest on."""

from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import Q, QuerySet, Sum

from accounts.books import selectors as books
from accounts.books.engine.state import State
from accounts.books.models import Book, Day, Nav
from accounts.registration.models import Application
from custody.access.models import Organisation, User
from custody.access.roles import Ability, Side
from custody.access.services import find_organisation
from custody.core.dates import DAY, add_months, business_today
from custody.core.messages import Refusal, msg
from custody.core.money import total
from custody.core.text import fold
from funds.holders.models import Snapshot
from funds.registry import selectors as funds
from funds.registry import tenure
from funds.registry.models import Mandate
from reporting.dayend.services import next_day
from reporting.succession.models import Change
from reporting.succession.rules import smallness

_RELATED = ("mandate__fund", "mandate__organisation", "manager__organisation")


def _ours(user: User) -> Q:
    own = funds.own_ids(user)
    return Q(mandate__in=own) | Q(manager__in=own)


def visible(user: User, model: Any) -> QuerySet[Any]:
    return model.objects.filter(_ours(user)).select_related(*_RELATED)


def visible_changes(user: User) -> QuerySet[Change]:
    """A successor has no grants before its first day. Until then, those who represent it see the change alone."""
    seen = _ours(user) | Q(incoming__in=funds.own_ids(user))
    if user.can(Ability.REPRESENT):
        named = Q(outcome="", side=user.employer.side, successor_key=fold(user.employer.name))
        seen |= named | Q(incoming__organisation=user.employer, incoming__start__gt=business_today())
    return Change.objects.filter(seen).select_related(*_RELATED, "meeting")


def is_party(user: User, matter: Any) -> bool:
    return user.organisation_id in (matter.mandate.organisation_id, matter.manager.organisation_id)


def parties(user: User, mandate: Mandate) -> QuerySet[Mandate]:
    """Those up to the user's own last day. Who came later is not a former party's to know from here."""
    found = mandate.fund.mandates.filter(start__lte=tenure.last_day(user, mandate))
    return found.select_related("organisation", "fund").order_by("side", "start")


def other_custodians(user: User, mandate: Mandate) -> QuerySet[Mandate]:
    """Those whose records of the fund the user reads too."""
    return funds.visible_mandates(user, past=True).filter(fund=mandate.fund).exclude(pk=mandate.pk)


def successor_of(change: Change) -> Organisation | None:
    return find_organisation(change.side, change.successor)


def has_representatives(organisation: Organisation | None) -> bool:
    """Whether it answers in the portal. Otherwise the custodian goes by the paper that it signed."""
    return bool(organisation and any(user.can(Ability.REPRESENT) for user in organisation.staff.all()))


def latest_manager(mandate: Mandate) -> Mandate:
    """It may not have begun: a handover can be completed on its eve."""
    return mandate.fund.mandates.filter(side=Side.MANAGER).latest("start")


def last_day_by(mandate: Mandate, day: date) -> Day:
    """The closed day that stands for this one. Refuses while any valuation day up to it is open."""
    book = books.book_of(mandate)
    found = books.days(book).filter(date__lte=day).last()
    if found is None or next_day(book, found.date, funds.calendar(), day):
        raise Refusal(msg("The custodian's books are not yet closed through {day}.", day=day))
    return found


def units_on(mandate: Mandate, day: date) -> Decimal:
    """The day may lie before a change of custodian."""
    earlier = mandate.fund.mandates.filter(side=Side.CUSTODIAN, start__lte=day, end__gte=day).first()
    return total(nav.units for nav in last_day_by(earlier or mandate, day).state.classes.values())


class Totals(NamedTuple):
    total_assets: Decimal
    net_assets: Decimal


def totals(state: State) -> Totals:
    """The common accounts (3003 and on) count as assets where they are in debit, as on a balance sheet."""
    own = (n for key, n in state.balances.items() if key.account < "2" or (key.account.startswith("3") and n > 0))
    return Totals(total(own), state.net_assets)


def third_birthday(mandate: Mandate) -> date | None:
    """Of a sponsored fund. None for any other."""
    applied = Application.objects.filter(mandate__fund=mandate.fund_id, is_sponsored=True)
    if funds.latest_terms(mandate).sponsored or applied.exists():
        return add_months(mandate.fund.effective, smallness.SPONSORED_MONTHS)
    return None


def sizes(mandate: Mandate) -> list[smallness.Size]:
    """Each closed working day on which the clocks run. A change of custodian does not reset them."""
    fund, calendar = mandate.fund, funds.calendar()
    span = ((third_birthday(mandate) or fund.effective) + DAY, min(mandate.end, fund.ended or date.max))
    navs = Nav.objects.filter(day__book__mandate__fund=fund, day__book__name=Book.MAIN, day__reversal=None)
    sums = navs.filter(day__date__range=span).values_list("day__date", "day").annotate(Sum("net_assets"))
    worth = {day: amount for day, _, amount in sums.order_by("day__date") if calendar.is_working_day(day)}
    registers = Snapshot.objects.filter(mandate__fund=fund, is_superseded=False).only("date", "summary")
    return smallness.sizes(worth.items(), {each.date: each.figures.holders for each in registers.order_by("pk")})


def small_run(user: User, mandate: Mandate) -> list[smallness.Size]:
    """The small days that end with the last closed one in the user's period."""
    last = tenure.last_day(user, mandate)
    found = [size for size in sizes(mandate) if size.date <= last]
    return smallness.runs(found)[-1] if found and found[-1].is_small else []
