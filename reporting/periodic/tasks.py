from custody.access.actors import System
from custody.celery import app
from custody.runtime import jobs
from funds.registry.selectors import visible_mandates
from reporting.periodic import reports


@app.task
def draft() -> None:
    for mandate in visible_mandates(System.SCHEDULER).values_list("pk", flat=True):
        jobs.request(reports.JOB, mandate)
