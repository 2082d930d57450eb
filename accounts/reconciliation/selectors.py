"""Who sees which break, and where each source stands."""

from collections import Counter
from collections.abc import Callable, Iterator
from datetime import date
from functools import cache
from typing import Any, NamedTuple, TypeVar

from django.db.models import Count, Max, Q, QuerySet
from django.urls import reverse

from accounts.opening import vault
from accounts.reconciliation import feeds
from accounts.reconciliation.models import Arrival, Break, Match, OfFeed, Setup, of
from accounts.reconciliation.rules.findings import ABSENT
from custody.access.actors import System
from custody.access.models import Organisation, User
from custody.access.roles import Ability, Side
from custody.core.dates import DAY, business_today, days
from funds.registry import selectors as funds
from funds.registry.models import EFFECTIVE_STAGES, Mandate

#: A fund, or a custodian for its pooled reserve.
Party = Mandate | Organisation
M = TypeVar("M", bound=OfFeed)


def address(party: Party) -> str:
    return party.url("fund_reconciliation") if isinstance(party, Mandate) else reverse("pool_reconciliation")


def pooled(custodian: Organisation) -> QuerySet[Mandate]:
    """The funds that have a part in its settlement reserve."""
    reserves = Q(accounts__kind="settlement_reserve", accounts__number__isnull=False)
    effective = funds.visible_mandates(System.SCHEDULER).filter(fund__stage__in=EFFECTIVE_STAGES)
    return effective.filter(pk__in=custodian.mandates.filter(reserves)).order_by("pk")


def parties() -> Iterator[Party]:
    """A fund that has left or ended is reconciled for as long as it has breaks."""
    unresolved = Break.objects.filter(status=Break.Status.OPEN).values("mandate")
    running = Q(fund__stage__in=EFFECTIVE_STAGES, fund__ended=None, end__gte=business_today())
    yield from funds.visible_mandates(System.SCHEDULER).filter(running | Q(pk__in=unresolved)).order_by("fund__code")
    yield from (
        each for each in Organisation.objects.filter(side=Side.CUSTODIAN).order_by("pk") if pooled(each).exists()
    )


def sees_pool(user: User) -> bool:
    """Its figures are sums over the funds, so it needs a grant on each of them."""
    return user.can(Ability.READ_BOOKS) and not pooled(user.employer).exclude(pk__in=funds.own_ids(user)).exists()


def visible(user: User, model: type[M]) -> QuerySet[M]:
    """A manager sees none: they are the custodian's working notes."""
    if not user.can(Ability.READ_BOOKS):
        return model._default_manager.none()
    own = Q(mandate__in=funds.own_ids(user))
    found = model._default_manager.filter(own | Q(mandate=None) if sees_pool(user) else own, custodian=user.employer)
    return found.select_related("mandate__fund", "mandate__organisation", "custodian")


def reconcilers(party: Party) -> list[User]:
    """Those who can own its breaks."""
    staff = (user for user in of(party)["custodian"].staff.order_by("pk") if user.can(Ability.RECONCILE))
    if isinstance(party, Mandate):
        return [user for user in staff if funds.own_mandates(user).contains(party)]
    return list(filter(sees_pool, staff))


def owned(user: User) -> int:
    mine = Break.objects.filter(status=Break.Status.OPEN, owner=user)
    return mine.count() if user.can(Ability.RECONCILE) else 0


def ages() -> Callable[[Break], int]:
    """In working days since the day that a break is about, until it closed."""
    calendar, today = funds.calendar(), business_today()
    between = cache(lambda first, last: sum(map(calendar.is_working_day, days(first + DAY, last))))
    return lambda each: between(each.date, each.closed_on or today)


def setup_of(mandate: Mandate) -> Setup:
    return Setup.objects.filter(mandate=mandate).first() or Setup(mandate=mandate)


class Source(NamedTuple):
    feed: str
    #: The last day that it has come for.
    through: date | None
    matches: int
    breaks: int
    is_missing: bool
    is_waived: bool

    @property
    def status(self) -> str:
        if self.breaks:
            return "missing" if self.is_missing and self.breaks == 1 else "breaks"
        return "no_breaks" if self.through else "waived" if self.is_waived else "none"

    def data(self) -> dict[str, Any]:
        counts = {"matches": self.matches, "breaks": self.breaks}
        return {"source": self.feed, "through": self.through, "status": self.status} | counts


def sources(party: Party) -> list[Source]:
    own = of(party)
    latest = dict(Arrival.objects.filter(**own, is_withdrawn=False).values_list("feed").annotate(Max("last")))
    matched = dict(Match.objects.filter(**own, is_void=False).values_list("feed").annotate(Count("pk")))
    unresolved = list(Break.objects.filter(**own, status=Break.Status.OPEN).values_list("feed", "kind"))
    counts, waived, names = Counter(feed for feed, _ in unresolved), [], feeds.OF_THE_POOL
    if isinstance(party, Mandate):
        count, waived, names = vault.counts(party).last(), setup_of(party).waived, feeds.OF_A_FUND
        latest[feeds.VAULT] = count and count.data["day"]
        latest[feeds.REGISTER] = party.registers.aggregate(last=Max("date"))["last"]
    return [
        Source(name, latest.get(name), matched.get(name, 0), counts[name], (name, ABSENT) in unresolved, name in waived)
        for name in names
    ]


def break_data(each: Break, age: int) -> dict[str, Any]:
    """As the command and the API give it."""
    names = ("id", "kind", "date", "through", "ours", "theirs", "status", "explanation", "escalated_on", "closed_on")
    return {name: getattr(each, name) for name in names} | {
        "fund": each.mandate and each.mandate.fund.code,
        "source": each.feed,
        "what": str(each.what),
        "owner": each.owner and each.owner.username,
        "age": age,
    }
