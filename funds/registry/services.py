"""Writes to funds, their terms and their grants."""

import re
from collections.abc import Callable, Iterable
from datetime import date

from django.db import transaction
from guardian.shortcuts import assign_perm, remove_perm

from custody.access.actors import Actor, require
from custody.access.models import Approval, Organisation, User
from custody.access.roles import Ability, Side
from custody.audit import trail
from custody.core.dates import DAY
from custody.core.digests import digest
from custody.core.messages import Refusal, msg
from custody.runtime import locks
from funds.registry import selectors
from funds.registry.models import Fund, Mandate, OpenPeriod, Stage, TermsVersion
from funds.terms import Terms

_VIEW = "registry.view_fund"

#: Told of an open period's first day, in the transaction that adds or removes it.
on_periods_changed: list[Callable[[Mandate, date], None]] = []


def lock(custodian_id: int, mandates: Iterable[Mandate] = (), *, market: bool = False) -> None:
    """Market data bears on every fund of a custodian, so changing it waits for them all."""
    locks.hold(f"custodian:{custodian_id}", shared=not market)
    for mandate in sorted(mandates, key=lambda each: each.pk):
        locks.hold(mandate.scope)


def lock_fund(mandate: Mandate) -> None:
    lock(mandate.organisation_id, [mandate])


def locked_mandate(pk: int) -> Mandate:
    mandate = Mandate.objects.select_related("fund", "organisation").get(pk=pk)
    lock_fund(mandate)
    return mandate


def authorise(actor: Actor, ability: Ability, mandate: Mandate) -> None:
    """For what either side may do to a day of a fund. The caller checks that the day is in the actor's period."""
    require(actor, ability)
    is_seen = mandate.side == Side.CUSTODIAN and (
        not isinstance(actor, User) or selectors.visible_mandates(actor, past=True).filter(pk=mandate.pk).exists()
    )
    if not is_seen:
        raise Refusal(msg("The fund {code} is unknown.", code=mandate.fund.code))


def record(actor: Actor, name: str, mandate: Mandate, day: date, /, **data: object) -> None:
    """In the custodian's chain, and in the manager's too when the manager did it."""
    trail.record(actor, name, mandate.scope, date=day, **data)
    if isinstance(actor, User) and not actor.is_custodian:
        trail.record(actor, name, selectors.manager_on(mandate, day).scope, date=day, **data)


def check_code(code: str) -> None:
    if not re.fullmatch(r"[0-9A-Z]{1,12}", code):
        raise Refusal(msg("A fund code has up to 12 digits and capital letters; “{code}” does not.", code=code))
    if Fund.objects.filter(code=code).exists():
        raise Refusal(msg("The fund code {code} is already in use.", code=code))


@transaction.atomic
def register_fund(
    actor: Actor,
    code: str,
    name: str,
    effective: date,
    custodian: Organisation,
    manager: Organisation,
    terms: Terms,
    stage: Stage = Stage.OPERATING,
) -> Mandate:
    locks.hold("funds")
    check_code(code)
    fund = Fund.objects.create(code=code, name=name, effective=effective, stage=stage)
    mandate = Mandate.objects.create(fund=fund, organisation=custodian, side=Side.CUSTODIAN, start=effective)
    theirs = Mandate.objects.create(fund=fund, organisation=manager, side=Side.MANAGER, start=effective)
    facts = {"code": code, "name": name, "effective": effective, "custodian": custodian.name, "manager": manager.name}
    for scope in (mandate.scope, theirs.scope):
        trail.record(actor, "fund.taken_on", scope, **facts)
    add_terms(actor, mandate, terms, date.min)
    return mandate


@transaction.atomic
def add_terms(actor: Actor, mandate: Mandate, terms: Terms, effective: date, approval: Approval | None = None) -> int:
    """Gives the version's number."""
    lock_fund(mandate)
    number, data = mandate.versions.count() + 1, terms.model_dump(mode="json")
    TermsVersion.objects.create(mandate=mandate, number=number, effective=effective, data=data, approval=approval)
    trail.record(actor, "terms.added", mandate.scope, number=number, effective=effective, digest=digest(data))
    return number


def check_open_period(mandate: Mandate, first: date, last: date, replacing: int = 0) -> None:
    if selectors.latest_terms(mandate).operation != "periodic_open":
        raise Refusal(msg("Only a periodic-open fund has open periods."))
    if not mandate.fund.effective <= first <= last:
        raise Refusal(msg("An open period starts on or after the effective date, and does not end before it starts."))
    if other := mandate.fund.open_periods.filter(first__lte=last, last__gte=first).exclude(pk=replacing).first():
        raise Refusal(msg("The open period overlaps {period}.", period=other))


@transaction.atomic
def add_open_period(actor: Actor, mandate: Mandate, first: date, last: date) -> None:
    lock_fund(mandate)
    check_open_period(mandate, first, last)
    OpenPeriod.objects.create(fund=mandate.fund, first=first, last=last)
    trail.record(actor, "open_period.added", mandate.scope, first=first, last=last)
    for listener in on_periods_changed:
        listener(mandate, first)


@transaction.atomic
def remove_open_period(actor: Actor, mandate: Mandate, pk: int) -> None:
    lock_fund(mandate)
    period = mandate.fund.open_periods.get(pk=pk)
    trail.record(actor, "open_period.removed", mandate.scope, first=period.first, last=period.last)
    period.delete()
    for listener in on_periods_changed:
        listener(mandate, period.first)


@transaction.atomic
def move_to(
    actor: Actor, mandate: Mandate, stage: Stage, *, effective: date | None = None, ended: date | None = None
) -> None:
    """The first mandates start on the effective date, and so move with it."""
    fund = mandate.fund
    fund.stage, fund.effective, fund.ended = stage, effective or fund.effective, ended or fund.ended
    fund.save(update_fields=["stage", "effective", "ended"])
    if effective:
        fund.mandates.update(start=effective)
        mandate.start = effective
    trail.record(actor, "fund.moved", mandate.scope, stage=stage, effective=fund.effective, ended=fund.ended)


@transaction.atomic
def hand_over(actor: Actor, outgoing: Mandate, successor: Organisation, day: date) -> Mandate:
    """The day is the successor's first."""
    end_mandate(actor, outgoing, day - DAY)
    incoming = Mandate.objects.create(fund=outgoing.fund, organisation=successor, side=outgoing.side, start=day)
    trail.record(actor, "mandate.begun", incoming.scope, code=outgoing.fund.code, start=day)
    return incoming


@transaction.atomic
def end_mandate(actor: Actor, mandate: Mandate, last: date) -> None:
    mandate.end = last
    mandate.save(update_fields=["end"])
    trail.record(actor, "mandate.ended", mandate.scope, end=last)


@transaction.atomic
def wind_up(actor: Actor, mandate: Mandate, day: date, last_closed: date) -> None:
    """The books end with their last closed day, which may lie before the liquidation's last."""
    mandate.fund.liquidated = day
    mandate.fund.save(update_fields=["liquidated"])
    move_to(actor, mandate, Stage.LIQUIDATED)
    end_mandate(actor, mandate, last_closed)


@transaction.atomic
def rename(actor: Actor, mandate: Mandate, name: str) -> None:
    trail.record(actor, "fund.renamed", mandate.scope, before=mandate.fund.name, name=name)
    mandate.fund.name = name
    mandate.fund.save(update_fields=["name"])


def require_effective(mandate: Mandate) -> None:
    if not mandate.fund.is_effective:
        raise Refusal(msg("{code} is not yet effective, and has no books.", code=mandate.fund.code))


def grant(actor: Actor, fund: Fund, users: Iterable[User]) -> None:
    for user in dict.fromkeys(users):
        set_grants(actor, user, [*granted_funds(user), fund])


def granted_funds(user: User) -> list[Fund]:
    return list(Fund.objects.filter(grants__user=user).order_by("code"))


@transaction.atomic
def set_grants(actor: Actor, user: User, funds: Iterable[Fund]) -> None:
    wanted, held = set(funds), set(granted_funds(user))
    if stray := wanted - set(Fund.objects.filter(mandates__organisation=user.employer)):
        raise Refusal(msg("The fund {code} is unknown.", code=stray.pop().code))
    for fund in wanted - held:
        assign_perm(_VIEW, user, fund)
    for fund in held - wanted:
        remove_perm(_VIEW, user, fund)
    if wanted != held:
        changes = {"added": sorted(f.code for f in wanted - held), "removed": sorted(f.code for f in held - wanted)}
        trail.record(actor, "staff.grants_changed", user.employer.scope, username=user.username, **changes)
