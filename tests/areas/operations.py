"""The addresses of `custody.operations`."""

from custody.runtime import jobs
from tests.who import ACCOUNTANT, CUSTODIAN, NOBODY, Rule

RULES = {"jobs": Rule(CUSTODIAN), "job_retry": Rule(NOBODY, ACCOUNTANT, "job")}
WORKFLOWS = {}
FIXED_ARGUMENTS = {}
PUBLIC = {"healthz", "readyz", "metrics"}


def furnish(house):
    jobs.request("dayend", house.book.pk)
    failed = jobs.pending().filter(kind="dayend", subject=house.book.pk)
    failed.update(failures=1)
    return {"job": failed.get().pk}
