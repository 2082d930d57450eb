"""Running the reconciliation. A run changes nothing unless a source, the books or the date has."""

from django.db import transaction
from django.db.models import Max, Q, QuerySet
from django.utils import timezone

from accounts.reconciliation import breaks, feeds, matches, selectors
from accounts.reconciliation.comparisons import COMPARISONS
from accounts.reconciliation.comparisons.base import Comparison, Scene
from accounts.reconciliation.models import Arrival, Run, of
from accounts.reconciliation.rules import findings
from accounts.reconciliation.selectors import Party
from custody.access.actors import Actor, System
from custody.access.models import Organisation
from custody.audit import trail
from custody.core.dates import business_today
from custody.runtime import jobs, locks
from custody.runtime.compiled import compiled
from funds.registry import services as registry
from funds.registry.models import Mandate

FUND_JOB, POOL_JOB = "reconciliation", "reconciliation.pool"


def job_of(party: Party) -> tuple[str, int]:
    return FUND_JOB if isinstance(party, Mandate) else POOL_JOB, party.pk


def request(party: Party) -> None:
    """Part of the caller's transaction."""
    jobs.request(*job_of(party))


@compiled
def _any_arrival(mandate: Mandate, custodian: int) -> QuerySet[Arrival, int]:
    found = Arrival.objects.filter(Q(mandate=mandate) | Q(mandate=None), custodian=custodian)
    return found.values_list("pk", flat=True)[:1]


def days_closed(mandate: Mandate) -> None:
    """A fund that no source has come for has nothing to compare, and the hourly run finds what it misses."""
    if _any_arrival(mandate, mandate.organisation_id):
        request(mandate)


def schedule() -> None:
    """Time alone makes sources late and breaks old."""
    queued = set(jobs.pending().filter(kind__in=(FUND_JOB, POOL_JOB)).values_list("kind", "subject"))
    for party in selectors.parties():
        if job_of(party) not in queued:
            request(party)


def run_fund_job(mandate: int) -> None:
    run(System.SCHEDULER, Mandate.objects.select_related("fund", "organisation").get(pk=mandate))


def run_pool_job(custodian: int) -> None:
    run(System.SCHEDULER, Organisation.objects.get(pk=custodian))


def lock(party: Party) -> None:
    if isinstance(party, Mandate):
        registry.lock_fund(party)
    else:
        registry.lock(party.pk)
        locks.hold(f"pool:{party.pk}")


def scene_of(actor: Actor, party: Party) -> Scene:
    """With the lock held."""
    last, _ = Run.objects.get_or_create(**of(party), defaults={"began": business_today()})
    return Scene(actor, last, [party] if isinstance(party, Mandate) else list(selectors.pooled(party)))


def start_over(party: Party) -> None:
    """The next run goes over the whole history."""
    Run.objects.filter(**of(party)).update(last_arrival=0)


@transaction.atomic
def run(actor: Actor, party: Party) -> None:
    lock(party)
    if isinstance(party, Mandate) and not party.fund.is_effective:
        return
    scene = scene_of(actor, party)
    last, newest_day = scene.run, scene.new_days.aggregate(newest=Max("pk"))["newest"]
    for feed in feeds.OF_A_FUND if isinstance(party, Mandate) else feeds.OF_THE_POOL:
        _compare(COMPARISONS[feed](scene, feed))
    last.last_arrival = max((each.pk for arrivals in scene.arrivals.values() for each in arrivals), default=0)
    last.at, last.last_day = timezone.now(), newest_day or last.last_day
    last.save()
    if newest_day and isinstance(party, Mandate) and selectors.pooled(party.organisation).contains(party):
        transaction.on_commit(lambda: request(party.organisation))


def _compare(comparison: Comparison) -> None:
    accepted = breaks.accepted(comparison)
    result = matches.update(comparison, accepted)
    found = [
        *findings.of_matching(result.outcome, comparison.is_due),
        *comparison.differences(result.standing, result.unmatched),
        *comparison.absences(breaks.excused_days(accepted)),
    ]
    changes = breaks.update(comparison, found, accepted)
    if changes or result.made or result.voided:
        scene, counts = comparison.scene, {"matched": len(result.made), "voided": len(result.voided)}
        trail.record(scene.actor, "reconciliation.run", scene.party.scope, source=comparison.feed, **counts, **changes)
