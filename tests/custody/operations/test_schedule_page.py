from celery import signals
from django.conf import settings
from django.urls import reverse

from custody.access.models import User
from custody.access.roles import Role
from custody.audit.models import Event
from custody.celery import app
from custody.operations import logs, pulse, schedule
from custody.runtime import tasks
from tests.world import signed_in

PAGE, SWEEP = "/admin/schedule/", "custody.runtime.tasks.sweep"


def test_every_scheduled_task_has_a_name():
    assert schedule.NAMES.keys() == {entry["task"] for entry in settings.CELERY_BEAT_SCHEDULE.values()}


def test_the_page_tells_when_each_task_runs_and_last_ran_and_runs_one_now(db, broker, monkeypatch):
    platform = signed_in(User.objects.create_superuser("root"))

    def listed():
        return {entry.task: entry for entry in platform.get(PAGE).context["entries"]}

    assert PAGE in platform.get(reverse("admin:index")).text
    assert str(listed()["funds.archive.tasks.verify"].when) == "Every day at 02:00"
    assert (str(listed()[SWEEP].when), listed()[SWEEP].last_run) == ("Every 5 s", None)

    monkeypatch.setattr(logs, "service", "worker")
    tasks.sweep.apply()
    assert listed()[SWEEP].last_run and not listed()[SWEEP].has_failed
    signals.task_postrun.send(tasks.sweep, task=tasks.sweep, state="FAILURE")
    assert listed()[SWEEP].has_failed

    with pulse._broker() as client:
        before = client.llen(app.conf.task_default_queue)
        assert "no such task" in platform.post(PAGE, {"task": "custody.runtime.tasks.work"}, follow=True).text
        platform.post(PAGE, {"task": SWEEP})
        assert client.llen(app.conf.task_default_queue) == before + 1
        client.delete(app.conf.task_default_queue)
    assert Event.objects.get(name="schedule.run").data == {"task": SWEEP}


def test_without_a_broker_the_page_says_so_and_staff_never_reach_it(house):
    assert "does not answer" in signed_in(User.objects.create_superuser("root")).get(PAGE).text
    assert signed_in(house.staff(Role.STAFF_ADMIN)).post(PAGE, {"task": SWEEP})["Location"].startswith("/admin/login/")
    assert not Event.objects.filter(name="schedule.run").exists()
