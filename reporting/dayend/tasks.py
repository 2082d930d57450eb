from custody.celery import app
from reporting.dayend import inboxes, services


@app.task
def schedule() -> None:
    services.schedule()


@app.task
def watch_inboxes() -> None:
    inboxes.watch()
