"""What should happen once is set going twice."""

import json
import os
import signal
from collections import Counter

from django.db import transaction
from django.db.models import Count, F

from custody.celery import app
from custody.runtime import jobs
from custody.runtime.models import Job
from faults import Failure, expect, sessions, workload
from faults.lab import LOADED, Lab, days_closed
from faults.mailbox import Mailbox
from faults.processes import Process
from faults.settings import TIMED
from funds.duties.models import Mail, Notice
from funds.registry import services as registry

_RUN, _WORK = "custody.runtime.tasks.run", "custody.runtime.tasks.work"
_MOST_ROUNDS = 20


def delivery(lab: Lab) -> str:
    """Each message is followed by its copy. Then every job is run again, as if its end had not been recorded."""
    with lab.at(LOADED):
        lab.start_broker()
        lab.request_dayend()
        messages = [(_RUN, [job]) for job in jobs.pending().values_list("pk", flat=True)]
        messages += [(task, []) for task in (_WORK, *TIMED)]
        lab.random.shuffle(messages)
        worker = lab.worker()
        for number, (task, arguments) in enumerate(messages):
            for _ in range(2):
                app.send_task(task, arguments, task_id=f"twice-{number}")

        def runs() -> Counter[tuple[str, str]]:
            return Counter((each["ran"], each["state"]) for each in worker.told("ran") if "twice" in each["ran"])

        lab.until("every delivery", lambda: runs().total() == 2 * len(messages), worker)
        expected = {(f"twice-{number}", "SUCCESS"): 2 for number in range(len(messages))}
        expect(runs() == expected, f"not every message ran twice to its end: {runs()}")
        lab.drain(worker, sweeping=True)
        again = Job.objects.update(completed=F("completed") - 1)
        lab.drain(worker, sweeping=True)
        worker.stop()
        expect(not Job.objects.exclude(completed=F("requested")).exists(), "a job is miscounted")
        _expect_no_notice_twice()
        lab.check()
    return f"{len(messages)} messages ran twice each, and then {again} finished jobs ran again"


def schedulers(lab: Lab) -> str:
    """Nothing but the two schedules asks for the day-end, raises the alarms and sends the mail."""
    with lab.at(LOADED), Mailbox() as mailbox:
        lab.start_broker()
        mailbox.start()
        lab.declare()
        both = [lab.scheduler(FAULTS_INTERVAL="5") for _ in range(2)]
        worker = lab.worker(CUSTODY_SMTP_URL=mailbox.url)

        for _ in range(_MOST_ROUNDS):
            _play_round(lab, both, worker)
            if days_closed() == lab.days and not Mail.objects.exclude(next_try=None).exists():
                break
        else:
            raise Failure(f"days or mail are left after {_MOST_ROUNDS} rounds of the schedule")
        for each in both:
            each.stop()
        lab.drain(worker, sweeping=True)
        worker.stop()
        _expect_no_notice_twice()
        lab.check()
        sent = " and ".join(str(len(each.told("sent"))) for each in both)
        notices, mails = Notice.objects.count(), mailbox.expect_each_once()
    return f"they sent {sent} tasks; {notices} notices and {mails} mails, each once"


def _play_round(lab: Lab, both: list[Process], worker: Process) -> None:
    """Each sends every task, and is then paused until the worker has caught up. Or a slow one would start no job."""
    before = {each: len(each.told("sent")) for each in both}

    def have_sent_all() -> bool:
        return all({line["sent"] for line in each.told("sent")[start:]} >= set(TIMED) for each, start in before.items())

    def is_queue_empty() -> bool:
        with app.pool.acquire(block=True) as broker:
            return not broker.default_channel.queue_declare(app.conf.task_default_queue).message_count

    lab.until("a round of both schedules", have_sent_all, worker, *both)
    try:
        for each in both:
            os.kill(each.pid, signal.SIGSTOP)
        lab.until("the end of their tasks", is_queue_empty, worker)
        lab.drain(worker, sweeping=True)
    finally:
        for each in both:
            os.kill(each.pid, signal.SIGCONT)


def _expect_no_notice_twice() -> None:
    told = Notice.objects.values("scope", "message", "link").annotate(times=Count("pk"))
    expect(told.exists(), "no notice was raised")
    expect(not (doubled := told.filter(times__gt=1)).exists(), f"a notice is doubled: {doubled[:1]}")


def closes(lab: Lab) -> str:
    """The first fund's lock is held until both commands wait for it, so that they set off together."""
    with lab.at(LOADED):
        with transaction.atomic():
            registry.lock_fund(workload.main_books()[0].mandate)
            both = [lab.custody("close", f"--through={workload.THROUGH}", "--json") for _ in range(2)]
            lab.until("both commands' wait for the fund", lambda: all(map(sessions.is_waiting, both)), *both)
        shares = [sum(fund["days_closed"] for fund in json.loads(each.ends())) for each in both]
        expect(sum(shares) == lab.days, f"they say that they closed {shares} days, of {lab.days}")
        expect(all(shares), "one command closed every day: they did not overlap")
        lab.check()
    return f"one closed {shares[0]} days and the other {shares[1]}"
