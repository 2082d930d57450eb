from custody.api import attempts
from custody.celery import app


@app.task
def forget() -> None:
    attempts.forget_old()
