from accounts.reconciliation import services
from custody.celery import app


@app.task
def reconcile() -> None:
    services.schedule()
