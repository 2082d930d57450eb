from accounts.money import holders
from custody.celery import app


@app.task
def chase() -> None:
    holders.chase()
