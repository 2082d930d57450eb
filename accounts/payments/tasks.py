from accounts.payments import review
from custody.celery import app


@app.task
def sweep() -> None:
    review.schedule()
