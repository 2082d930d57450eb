from custody.access.actors import System
from custody.celery import app
from custody.runtime import jobs
from funds.duties import calendar, mail
from funds.registry.selectors import visible_mandates


@app.task
def refresh() -> None:
    """Time alone raises duties, and a new holiday moves them."""
    for mandate in visible_mandates(System.SCHEDULER).values_list("pk", flat=True):
        jobs.request(calendar.JOB, mandate)


@app.task
def send_mail() -> None:
    mail.send_waiting()
