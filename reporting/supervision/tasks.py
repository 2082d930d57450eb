from django.db import transaction

from custody.access.actors import System
from custody.celery import app
from custody.runtime import jobs
from funds.registry import services as registry
from reporting.supervision import cases, services
from reporting.supervision.models import Assessment, Case


@app.task
def sweep() -> None:
    """Picks up days that still have to be checked, and cases whose dates have passed."""
    stale = Assessment.objects.filter(is_stale=True).order_by("mandate").values_list("mandate", flat=True)
    for mandate in stale.distinct():
        jobs.request(services.JOB, mandate)
    for case in Case.objects.filter(cases.WAITING).select_related("mandate__fund"):
        if case.needs_report:
            with transaction.atomic():
                registry.lock_fund(case.mandate)
                case.refresh_from_db()
                cases.sound(System.SCHEDULER, case)
