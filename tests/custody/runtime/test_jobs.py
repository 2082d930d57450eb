from contextlib import suppress
from datetime import timedelta
from threading import Thread

import pytest
import time_machine
from django.db import Error, connection, transaction
from django.utils import timezone
from kombu.exceptions import OperationalError

from custody.celery import app
from custody.runtime import jobs, tasks
from custody.runtime.models import Job


@pytest.fixture
def sent(monkeypatch):
    """What waits in the broker."""
    messages = []
    monkeypatch.setattr(app, "send_task", lambda task, **options: messages.append(task))
    monkeypatch.setattr(jobs, "_calls_waiting", lambda: len(messages))
    return messages


def job_with(monkeypatch, handler):
    monkeypatch.setitem(jobs._handlers, "test", handler)
    jobs.request("test", 7)
    return Job.objects.get().pk


def test_a_job_asked_for_and_delivered_twice_runs_once(db, monkeypatch):
    done = []
    job = job_with(monkeypatch, done.append)
    jobs.request("test", 7)
    jobs.run(job)
    jobs.run(job)
    assert done == [7]


def test_a_request_that_comes_during_the_run_is_not_lost(db, monkeypatch):
    done = []

    def handler(subject):
        if not done:
            jobs.request("test", subject)
        done.append(subject)

    jobs.run(job_with(monkeypatch, handler))
    assert done == [7, 7]


def test_a_lost_message_is_sent_again_until_the_job_is_done(db, monkeypatch, sent):
    job = job_with(monkeypatch, lambda subject: None)
    for _ in range(2):
        jobs.sweep()
        assert len(sent) == 1
        sent.clear()
    jobs.run(job)
    jobs.sweep()
    assert sent == []


def test_a_backlog_is_one_message_and_each_worker_leaves_one_for_the_next(db, monkeypatch, sent):
    waiting = []
    monkeypatch.setitem(jobs._handlers, "test", lambda subject: waiting.append(len(sent)))
    for subject in range(30):
        jobs.request("test", subject)
    jobs.sweep()
    jobs.sweep()
    assert len(sent) == 1
    while sent:
        sent.pop()
        jobs.work()
    assert waiting == [1] * 30


def test_what_a_person_asks_for_goes_before_a_backlog_and_the_rest_keep_their_places(db, monkeypatch, settings, sent):
    done = []

    def handler(subject):
        done.append(subject)
        if done == [1]:
            jobs.request("test", 1)
            jobs.request("test", 2)
            settings.PUBLISH_JOBS = True
            jobs.request("test", 4)
            jobs.request("test", 9)
            monkeypatch.setattr(jobs, "current_task", tasks.work)
            jobs.request("test", 5)

    monkeypatch.setitem(jobs._handlers, "test", handler)
    for subject in (1, 2, 3, 4):
        jobs.request("test", subject)
    while jobs.due().exists():
        jobs.work()
    assert done == [1, 9, 4, 2, 3, 5, 1]
    assert not Job.objects.exclude(awaited_since=None).exists()


def test_a_job_that_was_cut_short_is_taken_again_at_once_until_that_looks_like_its_own_doing(db, monkeypatch, sent):
    def killed(subject):
        raise SystemExit

    job_with(monkeypatch, killed)
    for _ in range(jobs.MOST_STARTS):
        with pytest.raises(SystemExit):
            jobs.work()
    jobs.work()
    failed = jobs.pending().get()
    assert (failed.failures, failed.starts) == (1, 0)
    assert "Cut short 5 times" in failed.error
    assert failed.due_at > timezone.now()


@pytest.mark.external
@pytest.mark.parametrize("is_swallowed", [False, True])
def test_a_job_that_loses_the_database_has_neither_failed_nor_been_completed(
    transactional_db, monkeypatch, is_swallowed
):
    def handler(subject):
        with suppress(Error if is_swallowed else ()), transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SELECT pg_terminate_backend(pg_backend_pid())")

    jobs.run(job_with(monkeypatch, handler))
    job = jobs.due().get()
    assert (job.starts, job.failures) == (1, 0)


def test_a_failing_job_stays_pending_and_waits_longer_each_time(db, monkeypatch):
    with time_machine.travel("2024-03-08 10:00Z", tick=False):
        job, waits = job_with(monkeypatch, lambda subject: 1 / 0), []
        for _ in range(8):
            jobs.run(job)
            failed = jobs.pending().get()
            waits.append((failed.due_at - failed.requested_at) / timedelta(minutes=1))
    assert waits == [1, 2, 4, 8, 16, 32, 60, 60]


def test_a_job_goes_with_its_transaction_and_outlasts_a_broker_that_is_away(
    transactional_db, monkeypatch, settings, sent
):
    def away(*_, **__):
        raise OperationalError("away")

    settings.PUBLISH_JOBS = True
    with suppress(LookupError), transaction.atomic():
        jobs.request("test", 1)
        raise LookupError
    with monkeypatch.context() as patch:
        patch.setattr(app, "send_task", away)
        jobs.request("test", 2)
    assert sent == []
    jobs.sweep()
    assert (len(sent), Job.objects.get().subject) == (1, 2)


@pytest.mark.external
def test_a_second_worker_leaves_a_running_job_alone(transactional_db, monkeypatch):
    done = []

    def second_worker():
        jobs.run(job)
        connection.close()

    def handler(subject):
        done.append(subject)
        if len(done) == 1:
            other = Thread(target=second_worker)
            other.start()
            other.join(30)

    job = job_with(monkeypatch, handler)
    jobs.run(job)
    assert done == [7]
