"""Who sees which fund, and what was agreed for it."""

import json
from collections.abc import Callable, Collection
from datetime import date
from functools import lru_cache

from django.contrib.auth.models import Permission
from django.db.models import Exists, F, OuterRef, Q, QuerySet, Subquery, TextField
from django.db.models.expressions import RawSQL
from django.http import Http404

from custody.access.actors import Actor
from custody.access.models import Organisation, User
from custody.access.roles import Ability, Side
from custody.core.calendars import Calendar
from custody.core.dates import business_today
from custody.core.messages import Refusal, msg
from custody.runtime.compiled import compiled, row_version, subquery
from funds.registry.models import CalendarYear, Closure, Fund, Mandate, OpenPeriod, TermsVersion
from funds.terms import Terms, validate
from funds.terms.limits.schema import Supervision

Ids = RawSQL | list[int]
#: Not a join: the planner would take a thousand grants for two, and read all of a list's history to sort it.
_VIEW = Subquery(Permission.objects.filter(codename="view_fund").order_by().values("pk"))


def _has_begun(today: date) -> Q:
    """A successor's mandate counts from its first day. The first ones count during the fund's launch too."""
    return Q(start__lte=today) | Q(start=F("fund__effective"))


def _granted(user: User, employer: Organisation, today: date) -> QuerySet[Mandate]:
    grant = Q(fund__grants__user=user, fund__grants__permission=_VIEW)
    return Mandate.objects.filter(_has_begun(today), grant, organisation=employer)


_granted_ids = subquery(lambda *who: _granted(*who).values("pk"))
_granted_names = compiled(lambda *who: _granted(*who).values_list("pk", "fund__code", "fund__name"))


@compiled
def _granted_by_code(user: User, employer: Organisation, today: date, code: str) -> QuerySet[Mandate]:
    found = _granted(user, employer, today).filter(side=Side.CUSTODIAN, fund__code=code)
    return found.select_related("fund", "organisation").order_by("-start")


def own_mandates(user: User) -> QuerySet[Mandate]:
    return _granted(user, user.employer, business_today()) if user.can(Ability.READ_FUNDS) else Mandate.objects.none()


def own_ids(user: User) -> Ids:
    """`own_mandates` for an `in` lookup. Its SQL is built once."""
    return _granted_ids(user, user.employer, business_today()) if user.can(Ability.READ_FUNDS) else []


def visible_ids(actor: Actor, *, past: bool = False) -> Ids | QuerySet[Mandate]:
    """`visible_mandates` for an `in` lookup."""
    return own_ids(actor) if isinstance(actor, User) and actor.is_custodian else visible_mandates(actor, past=past)


def party_to(user: User) -> Q:
    """A filter for rows with a `mandate` and a `manager`. Asking for either would keep the planner from an index."""
    return Q(mandate__in=own_ids(user)) if user.is_custodian else Q(manager__in=own_ids(user))


def visible_mandates(actor: Actor, *, past: bool = False) -> QuerySet[Mandate]:
    """The custodians' mandates that someone may see. Every page, route and download starts from this.

    A manager that was replaced sees none, unless the caller asks for the `past` and itself keeps to that period.
    """
    found = Mandate.objects.filter(side=Side.CUSTODIAN).select_related("fund", "organisation")
    if not isinstance(actor, User):
        return found
    own = own_mandates(actor)
    if actor.is_custodian:
        return own.filter(side=Side.CUSTODIAN).select_related("fund", "organisation")
    own = own if past else own.filter(end__gte=business_today())
    shared = own.filter(fund=OuterRef("fund"), start__lte=OuterRef("end"), end__gte=OuterRef("start"))
    return found.filter(_has_begun(business_today()), Exists(shared))


@compiled
def held_by(custodian: Organisation, code: str) -> QuerySet[Mandate]:
    """For the product itself, which sees all: the custodian's mandates for a fund, the latest last."""
    found = Mandate.objects.filter(side=Side.CUSTODIAN, organisation=custodian, fund__code=code)
    return found.select_related("fund", "organisation").order_by("start")


@compiled
def managed_by(
    manager: Organisation, custodian: Organisation, codes: Collection[str], names: Collection[str]
) -> QuerySet[Mandate]:
    """As `held_by`, for the funds with these codes or names that a manager has or once had."""
    served = Mandate.objects.filter(organisation=manager).values("fund")
    found = Mandate.objects.filter(side=Side.CUSTODIAN, organisation=custodian, fund__in=served)
    named = found.filter(Q(fund__code__among=codes) | Q(fund__name__among=names))
    return named.select_related("fund", "organisation").order_by("start")


@compiled
def mandate_by_id(pk: int) -> QuerySet[Mandate]:
    return Mandate.objects.filter(pk=pk).select_related("fund", "organisation")


def in_own_period(actor: Actor, mandate: str) -> Q:
    """A filter for dated rows, given the path to their mandate: a party sees only the days of its own mandate."""
    if not isinstance(actor, User):
        return Q()
    day = OuterRef("date")
    return Q(Exists(own_mandates(actor).filter(fund=OuterRef(f"{mandate}__fund"), start__lte=day, end__gte=day)))


def visible_scopes(user: User) -> dict[str, str]:
    """As `Mandate.scope` and `str(fund)`, without making a thousand of each on every page."""
    rows = _granted_names(user, user.employer, business_today()) if user.can(Ability.READ_FUNDS) else []
    return {f"mandate:{pk}": f"{code} {name}" for pk, code, name in rows}


def find_mandate(actor: Actor, code: str, *, day: date | None = None, past: bool = False) -> Mandate:
    """By a `Mandate.key`. A plain code means the one that has the day, or else the latest that the actor sees.

    A fund that they may not see is no different from one that does not exist.
    """
    fund, _, number = code.partition("-")
    if isinstance(actor, User) and actor.is_custodian and actor.can(Ability.READ_FUNDS):
        seen = _granted_by_code(actor, actor.employer, business_today(), fund)
    else:
        seen = list(visible_mandates(actor, past=past).filter(fund__code=fund).order_by("-start"))
    if found := [each for each in seen if number in ("", str(each.pk))]:
        return next((each for each in found if day and each.start <= day <= each.end), found[0])
    raise Refusal(msg("The fund {code} is unknown.", code=code))


def mandate_or_404(user: User, code: str, *, day: date | None = None, past: bool = False) -> Mandate:
    try:
        return find_mandate(user, code, day=day, past=past)
    except Refusal:
        raise Http404 from None


@compiled
def _managers_of(fund: int) -> QuerySet[Mandate]:
    return Mandate.objects.filter(fund=fund, side=Side.MANAGER).select_related("organisation").order_by("start")


def _managers(mandate: Mandate) -> list[Mandate]:
    managers = _managers_of(mandate.fund_id)
    for each in managers:
        each.fund = mandate.fund
    return managers


def manager_on(mandate: Mandate, day: date) -> Mandate:
    """Before the fund's first day, its first manager."""
    if not (managers := [each for each in _managers(mandate) if each.end >= day]):
        raise Mandate.DoesNotExist
    return managers[0]


def current_manager(mandate: Mandate) -> Mandate:
    """Today's, or the last that the fund had under this mandate."""
    managers, day = _managers(mandate), min(business_today(), mandate.end)
    return next((each for each in reversed(managers) if each.start <= day), managers[0])


@compiled
def open_periods(fund: Fund) -> QuerySet[OpenPeriod, tuple[date, date]]:
    """The first and last day of each, in order."""
    return OpenPeriod.objects.filter(fund=fund).order_by("first").values_list("first", "last")


def scope_for(user: User, mandate: Mandate) -> str:
    """The scope of the user's own side of a fund."""
    return mandate.scope if user.is_custodian else own_mandates(user).filter(fund=mandate.fund).latest("start").scope


@compiled
def _versions(mandate: Mandate) -> QuerySet[TermsVersion, tuple[date, int, str]]:
    versions = TermsVersion.objects.filter(mandate=mandate).order_by("-number")
    return versions.values_list("effective", "pk", row_version(TermsVersion))


@compiled
def _data(version: int) -> QuerySet[TermsVersion, tuple[str, str | None]]:
    """As text: all but the section on supervision, and that."""
    rest = RawSQL("(data - 'supervision')::text", [], TextField())
    return TermsVersion.objects.filter(pk=version).values_list(rest, RawSQL("data ->> 'supervision'", [], TextField()))


@lru_cache(maxsize=128)
def _terms(version: int, stored_as: str) -> Terms:
    ((rest, supervision),) = _data(version)
    return validate(json.loads(rest) | {"supervision": _supervision(supervision or "{}")})


@lru_cache(maxsize=128)
def _supervision(stored: str) -> Supervision:
    """The limits are most of the terms, and funds on one form of agreement have the same."""
    return Supervision.model_validate(json.loads(stored))


def terms_of(mandate: Mandate) -> Callable[[date], Terms]:
    versions = _versions(mandate)
    return lambda day: _terms(*next((each for each in versions if each[0] <= day), versions[-1])[1:])


def latest_terms(mandate: Mandate) -> Terms:
    return terms_of(mandate)(date.max)


def terms_today(mandate: Mandate) -> Terms:
    return terms_of(mandate)(business_today())


_added_years = compiled(lambda: CalendarYear.objects.values_list("year", flat=True))
_closures = compiled(lambda: Closure.objects.values_list("date", flat=True))


def calendar() -> Calendar:
    return Calendar(frozenset(_added_years()), frozenset(_closures()))
