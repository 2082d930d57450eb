from datetime import date
from types import SimpleNamespace

import pytest
from django.db import OperationalError, connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from accounts.valuation import signoff
from accounts.valuation.models import SignOff
from custody.access.models import User
from custody.access.roles import ABILITIES, Side
from custody.audit.models import Event
from custody.core.messages import Refusal, msg
from custody.operations import registry, selectors
from custody.operations.causes import cause_of
from custody.runtime import jobs
from custody.runtime.models import Job
from funds.archive import services as archive
from funds.archive.models import Disposal
from funds.holders.models import Delivery
from reporting.dayend.inboxes import PARTS
from tests.steps import done, take
from tests.world import OPERATOR, House, run_jobs, signed_in

QUOTED = "欧阳样例"


def failed(kind, subject, error=None):
    def fail(_):
        raise error or KeyError(QUOTED)

    jobs.request(kind, subject)
    job = Job.objects.get(kind=kind, subject=subject)
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(jobs._handlers, kind, fail)
        jobs.run(job.pk)
    job.refresh_from_db()
    return job


def listed(user, **query):
    return {job.pk for job in signed_in(user).get(reverse("jobs"), query).context["page"]}


def retry(user, job):
    return signed_in(user).post(reverse("job_retry", args=[job.pk]), follow=True)


def test_every_kind_of_job_is_described_and_someone_can_retry_it():
    assert registry.kinds().keys() == jobs._handlers.keys(), "describe it in its app's monitoring.py"
    held = set().union(*ABILITIES[Side.CUSTODIAN].values())
    assert [code for code, kind in registry.kinds().items() if kind.owner and kind.ability not in held] == []


def test_each_kind_leads_to_its_owner(running):
    house, fund, bank = running, running.mandate, running.custodian
    house.approve(signoff.request(house.maker, house.send_table("2024-03-07").comparison, SignOff.CONFIRMED))
    register = ("名册.csv", "持有人名称,持有份额,份额类别\n样例持有人,8000000,A\n".encode())
    done(take(house.staff("archivist"), "funds", house.code, "send_register", file=register, day="2024-03-07"))
    delivery = Delivery.objects.get()
    disposal = Disposal.objects.create(mandate=fund, approval=delivery.approval)
    by_mandate = "payments reconciliation duties limits registers.check reports.draft archive.follow_terms"
    expected = {
        **dict.fromkeys(by_mandate.split(), (fund, fund)),
        **dict.fromkeys(("inbox", "reconciliation.pool"), (bank, bank)),
        "dayend": (house.book, fund),
        "inbox.part": (SimpleNamespace(pk=bank.pk * PARTS + PARTS - 1), bank),
        "confirmation": (SignOff.objects.get(), fund),
        "registers.load": (delivery, fund),
        "archive.lock": (archive.store(OPERATOR, bank, b"kept"), bank),
        "archive.dispose": (disposal, fund),
        "archive.clear": (disposal, bank),
    }
    assert expected.keys() == {code for code, kind in registry.kinds().items() if kind.owner}
    for kind, (subject, owner) in expected.items():
        jobs.request(kind, subject.pk)
        assert selectors.owned_by([owner.scope]).filter(kind=kind, subject=subject.pk).exists(), kind


def test_staff_see_and_retry_only_their_organisations_and_granted_funds_jobs(house):
    sibling, other = House("970002"), House("970003", "丙银行", "丁基金")
    own = {failed("dayend", house.book.pk).pk, failed("inbox", house.custodian.pk).pk}
    hidden = [
        failed("dayend", sibling.book.pk),
        failed("dayend", other.book.pk),
        failed("inbox", other.custodian.pk),
        failed("inbox", house.manager.pk),
        failed("verify", 0),
        failed("no.longer.known", house.mandate.pk),
    ]
    assert listed(house.maker, state="failed") == own
    assert {retry(house.maker, job).status_code for job in hidden} == {404}
    assert not Event.objects.filter(name="job.retried").exists()


def test_the_filters_and_the_export(house):
    jobs.request("duties", house.mandate.pk)
    run_jobs()
    finished = set(Job.objects.values_list("pk", flat=True))
    broken, waiting, started = (failed(kind, house.mandate.pk).pk for kind in ("limits", "payments", "reconciliation"))
    pool = failed("reconciliation.pool", house.custodian.pk).pk
    Job.objects.filter(pk=waiting).update(failures=0)
    Job.objects.filter(pk=started).update(starts=1)
    user = house.maker
    assert listed(user) == listed(user, state="?", kind="?") == {broken, waiting, started, pool}
    found = [listed(user, state=state) for state in ("failed", "waiting", "started", "done")]
    assert found == [{broken, pool}, {waiting}, {started}, finished] and finished
    assert listed(user, kind="limits") == listed(user, state="failed", q=house.code) == {broken}
    assert signed_in(user).get(reverse("jobs"), {"format": "xlsx"}).content.startswith(b"PK")


def test_a_retry_needs_the_works_own_role_makes_the_job_due_and_is_recorded(house):
    job, supervisor = failed("limits", house.mandate.pk), house.staff("supervision")
    button = reverse("job_retry", args=[job.pk])
    assert button not in signed_in(house.maker).get(reverse("jobs")).text
    assert [retry(user, job).status_code for user in (house.maker, house.staff("auditor"))] == [403, 403]
    assert job not in jobs.due()

    page = signed_in(supervisor).get(reverse("jobs")).text
    assert button in page and "KeyError" in page and QUOTED not in page
    assert "will be tried again now" in retry(supervisor, job).text
    assert job in jobs.due()
    jobs.run(job.pk)
    assert "has not failed" in retry(supervisor, job).text
    assert job not in jobs.pending()
    event = Event.objects.get(name="job.retried")
    assert (event.scope, event.actor, event.data["job"]) == (house.mandate.scope, f"user:{supervisor.username}", job.pk)


def test_the_cause_comes_from_the_exceptions_types(db, tmp_path):
    full = Refusal(msg("The archive cannot be used: {cause}", cause=QUOTED))
    with pytest.raises(OSError) as raised:
        (tmp_path / "absent" / QUOTED).touch()
    full.__cause__ = raised.value
    errors = {
        "A disk or folder": full,
        "The database": OperationalError(QUOTED),
        "A check of the records": Refusal(msg("{day} has not come yet.", day=date.max)),
        "A fault in the program (ValueError)": ValueError(f"\nOSError: {QUOTED}"),
    }
    for number, (beginning, error) in enumerate(errors.items()):
        assert str(cause_of(failed("limits", number, error))).startswith(beginning)
    Job.objects.filter(subject=0).update(starts=jobs.MOST_STARTS)
    assert str(cause_of(failed("limits", 0))).startswith("It was cut short")


def test_the_pages_queries_do_not_grow_with_its_rows(house):
    clients = {
        reverse("jobs"): signed_in(house.staff("archivist")),
        reverse("admin:runtime_job_changelist"): signed_in(User.objects.create_superuser("platform")),
    }

    def queries(more):
        now = timezone.now()
        stored = [archive.store(OPERATOR, house.custodian, bytes([number])).pk for number in more]
        Job.objects.bulk_create(
            Job(kind="archive.lock", subject=pk, requested_at=now, due_at=now, failures=1) for pk in stored
        )
        with CaptureQueriesContext(connection) as made:
            assert all(client.get(url).text.count("Locking an") > len(more) for url, client in clients.items())
        return len(made)

    queries([0])  # a session's first page may do more
    assert queries([1]) == queries(range(2, 12))


def test_the_platform_administrator_retries_any_job_and_reads_no_tenants_data(house):
    broken = [failed("dayend", house.book.pk), failed("verify", 0), failed("no.longer.known", 1)]
    client, url = signed_in(User.objects.create_superuser("platform")), reverse("admin:runtime_job_changelist")
    pages = client.get(url, {"state": "failed"}).text + client.get(f"{url}{broken[0].pk}/change/").text
    assert "Running the day-end" in pages and "no.longer.known" in pages and "KeyError" in pages
    assert [each for each in (QUOTED, house.code, house.custodian.name, "Traceback") if each in pages] == []
    client.post(url, {"action": "retry", "_selected_action": list(Job.objects.values_list("pk", flat=True))})
    assert set(broken) <= set(jobs.due())
    recorded = Event.objects.filter(name="job.retried", scope="platform", actor="user:platform")
    assert {event.data["job"] for event in recorded} == {job.pk for job in broken}
