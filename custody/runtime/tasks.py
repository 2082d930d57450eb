from custody.celery import app
from custody.runtime import jobs


@app.task
def work() -> None:
    jobs.work()


@app.task
def run(job_id: int) -> None:
    jobs.run(job_id)


@app.task
def sweep() -> None:
    jobs.sweep()
