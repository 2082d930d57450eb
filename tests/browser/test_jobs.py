import pytest

from custody.audit.models import Event
from custody.runtime import jobs
from custody.runtime.models import Job
from tests.world import House

pytestmark = pytest.mark.slow


def test_a_failed_job_shows_its_cause_and_is_retried(visit, monkeypatch):
    def fill_the_disk(subject):
        raise OSError(28, "No space left on device")

    house = House()
    monkeypatch.setitem(jobs._handlers, "dayend", fill_the_disk)
    jobs.request("dayend", house.book.pk)
    jobs.run(Job.objects.get(kind="dayend").pk)

    accountant = visit(house.maker)
    accountant.page.goto("/jobs/")
    accountant.sees("磁盘或目录不可用")
    accountant.shoot("jobs")
    accountant.press("重试")
    accountant.sees("即将重试任务")
    assert Event.objects.filter(name="job.retried").count() == 1
