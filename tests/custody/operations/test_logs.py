import errno
import logging
import warnings
from datetime import date

import pytest
from django.db import connection, transaction
from django.test import Client
from django.urls import reverse

from custody.access.models import User
from custody.core.messages import Refusal, msg
from custody.operations import logs, selectors
from custody.runtime import jobs
from custody.runtime.models import Job
from tests.steps import done, take
from tests.world import run_jobs, signed_in

HOLDER, ID_NUMBER, ACCOUNT = "欧阳样例", "11010519491231002X", "6222020200112233445"
USERNAME, EMAIL, PASSWORD, TOKEN = "ouyang.yangli", "ouyang@example.com", "kept-from-the-log", "f3a9c1d27b5e48e0a6"
PERSONAL = [HOLDER, ID_NUMBER, ACCOUNT, USERNAME, EMAIL, PASSWORD, TOKEN]
ours, theirs = logging.getLogger("funds.anything"), logging.getLogger("library")


def break_a_constraint(*_, **__):
    """PostgreSQL's error quotes the whole row."""
    with transaction.atomic():
        User.objects.create(username=ACCOUNT, name=HOLDER, email=EMAIL, roles=["supervision", "auditor"])


def test_no_personal_data_reaches_the_log(house, log, caplog, monkeypatch):
    archivist = house.staff("archivist")
    User.objects.filter(pk=archivist.pk).update(username=USERNAME, name=HOLDER, email=EMAIL)
    archivist.refresh_from_db()
    stranger, client = Client(raise_request_exception=False), signed_in(archivist)
    client.raise_request_exception = False

    stranger.post(reverse("sign_in"), {"username": USERNAME, "password": PASSWORD})
    stranger.post(reverse("sign_in"), {"username": PASSWORD, "password": USERNAME})
    stranger.get(f"/{EMAIL}/{TOKEN}/?name={HOLDER}", headers={"Referer": f"/{ID_NUMBER}", "User-Agent": USERNAME})
    stranger.get(reverse("api.funds"), headers={"Authorization": f"Bearer {TOKEN}"})
    stranger.generic(ACCOUNT, reverse("sign_in"))
    assert stranger.get("/", headers={"Host": f"{USERNAME}.example.com"}).status_code == 400
    assert Client(enforce_csrf_checks=True).post(reverse("sign_in"), headers={"Origin": EMAIL}).status_code == 403
    client.get(reverse("documents"), {"q": ID_NUMBER})
    client.get(reverse("registers", args=[ACCOUNT]))

    rows = f"持有人名称,证件号码,基金账号,持有份额,份额类别\n{HOLDER},{ID_NUMBER},{ACCOUNT},8000000,A\n"
    done(take(archivist, "funds", house.code, "send_register", file=(f"{HOLDER}.csv", rows.encode()), day="2024-03-07"))
    monkeypatch.setitem(jobs._handlers, "duties", break_a_constraint)
    monkeypatch.setitem(jobs._handlers, "limits", lambda _: int(ID_NUMBER + PASSWORD))
    for kind in ("duties", "limits"):
        jobs.request(kind, house.mandate.pk)
    run_jobs()
    monkeypatch.setattr(selectors, "owned_by", break_a_constraint)
    failed = client.get(reverse("jobs"), {"q": HOLDER})

    plain = "\n".join(logging.Formatter().format(record) for record in caplog.records)
    assert all(each in plain for each in (HOLDER, ID_NUMBER, ACCOUNT, USERNAME, EMAIL, PASSWORD)), "the control"
    assert [each for each in PERSONAL if each in str(log.lines)] == []

    fault, request = (line for line in log.lines if line.get("request") == failed["X-Request-ID"])
    assert request.items() >= {"level": "error", "route": "/jobs/", "status": 500, "user": archivist.pk}.items()
    raised, cause = fault["exceptions"]
    assert raised["type"] == "django.db.utils.IntegrityError"
    assert any(frame.endswith(" job_list") for frame in raised["frames"])
    assert (cause["sqlstate"], cause["constraint"]) == ("23514", "supervision_is_not_audit")


def test_a_request_is_one_line_with_its_pattern_and_costs_no_query(house, log):
    client = signed_in(house.maker)
    answer = client.get(reverse("terms", args=[house.code]))
    [line] = [line for line in log.lines if line["logger"] == "custody.requests"]
    assert line["request"] == answer["X-Request-ID"]
    assert (line["method"], line["status"], line["user"]) == ("GET", 200, house.maker.pk)
    assert "<" in line["route"] and house.code not in line["route"]
    assert line["time"].endswith("+00:00") and line["ms"] > 0

    with connection.execute_wrapper(lambda *_: pytest.fail("a query")):
        client.get("/static/portal/portal.css")
        client.get("/healthz")
    assert (log.lines[-1]["route"], log.lines[-1]["user"]) == ("static", None)


def test_only_the_programs_own_words_and_references_are_written(log):
    ours.error("Fund %s on %s in %s: %d rows, 100%%", "970001", date(2024, 3, 8), "mandate:7", 12)
    ours.error("%s %s %s %r", HOLDER, int(ACCOUNT), "13800138000", {"name": HOLDER})
    ours.error(f"Cannot load {HOLDER}")
    ours.error(f"Cannot load {HOLDER}: %s", 1)
    ours.error(ValueError(HOLDER))
    ours.error("Away: %s", OSError(errno.ENOSPC, "full", f"/inbox/{HOLDER}.csv"))
    ours.error("Found: %s", msg("{fund}: {name} differs.", fund="970001", name=HOLDER))
    theirs.error("Code %(code)s after %(tries)d tries", {"code": "492817", "tries": 3})
    assert [line["message"] for line in log.lines] == [
        "Fund 970001 on 2024-03-08 in mandate:7: 12 rows, 100%",
        "[withheld] [withheld] [withheld] [withheld]",
        "[withheld]",
        "[withheld]",
        "[withheld]",
        "Away: OSError ENOSPC",
        "Found: 970001: [withheld] differs.",
        "Code [withheld] after 3 tries",
    ]
    assert log.lines[2]["source"].startswith(f"{__name__}:")


def test_a_refusal_keeps_its_wording_and_a_warning_its_place(log):
    ours.error("Stopped", exc_info=Refusal(msg("{name} has no price for {day}.", name=HOLDER, day=date(2024, 3, 8))))
    logging.getLogger("py.warnings").warning(warnings.formatwarning(HOLDER, UserWarning, "/lib/reader.py", 7))
    refusal, warning = log.lines
    assert refusal["exceptions"][0]["problems"] == ["[withheld] has no price for 2024-03-08."]
    assert warning["message"] == "/lib/reader.py:7: UserWarning"


def test_a_line_that_cannot_be_made_is_not_printed_whole(log, capsys):
    ours.error("For %s", HOLDER, extra={"safe_fields": {"unfit": object()}})
    assert log.lines[0]["message"] == "[withheld]"
    assert HOLDER not in capsys.readouterr().err


def test_the_lines_of_a_job_name_it(db, log, monkeypatch):
    monkeypatch.setitem(jobs._handlers, "dayend", lambda _: ours.warning("During"))
    jobs.request("dayend", 9)
    jobs.run(number := Job.objects.get().pk)
    ours.warning("After")
    during, end, after = log.lines
    assert during.items() >= {"job": number, "kind": "dayend", "subject": 9}.items()
    assert end.items() >= {"job": number, "message": "Job", "completed": True}.items()
    assert "job" not in after


def test_a_command_keeps_plain_text(log, monkeypatch):
    monkeypatch.setattr(logs, "service", None)
    ours.error("Cannot read %s", "名册.csv")
    assert log.getvalue() == "Cannot read 名册.csv\n"
