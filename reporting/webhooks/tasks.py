from custody.celery import app
from reporting.webhooks import sending


@app.task
def sweep() -> None:
    sending.sweep()


@app.task
def forget() -> None:
    sending.forget_old()
