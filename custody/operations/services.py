from django.core.exceptions import PermissionDenied
from django.db import transaction

from custody.access.models import User
from custody.audit import trail
from custody.core.messages import Refusal, msg
from custody.operations import selectors
from custody.runtime import jobs
from custody.runtime.models import Job


@transaction.atomic
def retry(user: User, job_id: int) -> None:
    """Brings a failed job's next try forward to now. A platform administrator may do so for any."""
    if user.is_active and user.is_superuser:
        job, scope = Job.objects.get(pk=job_id), trail.PLATFORM
    elif (seen := selectors.visible_jobs(user).filter(pk=job_id).first()) and selectors.may_retry(user, seen):
        job, scope = seen, selectors.scope_of(seen)
    else:
        raise PermissionDenied
    if selectors.state_of(job) != selectors.State.FAILED:
        raise Refusal(msg("Job {number} has not failed, so there is nothing to retry.", number=job.pk))
    jobs.request(job.kind, job.subject)
    trail.record(user, "job.retried", scope, job=job.pk, kind=job.kind, failures=job.failures)
