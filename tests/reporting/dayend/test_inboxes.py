import io
import json
import os
from datetime import timedelta

import pytest
from django.core.management import call_command

from accounts.books.models import Trade
from accounts.reconciliation.models import Advice
from custody.celery import app
from custody.runtime import jobs
from custody.runtime.models import Job
from funds.archive.storage import Unavailable
from funds.duties.models import Notice
from funds.intake import folders
from funds.intake import services as intake
from funds.intake.models import SourceFile
from reporting.dayend import inboxes, services
from tests.accounts.reconciliation.office import WEEK, statement
from tests.custody.formats.registrar import balance, balances
from tests.world import FLOWS, House, as_bytes, run_jobs, signed_in

TRADES = "基金代码,成交编号,成交日期,交收日期,证券代码,买卖方向,成交数量,成交价格\n"
TRADES += "970001,T9,2024-03-11,2024-03-12,608801.SH,买入,100,10\n"


@pytest.fixture(autouse=True)
def watched(settings, tmp_path, monkeypatch):
    settings.INBOX = tmp_path / "inbox"
    monkeypatch.setattr(folders, "QUIET", -1)


def drop(organisation, name, content):
    path = folders.Folder(organisation).path / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(as_bytes(content))
    return path


def left(organisation):
    return sorted(path.name for path in folders.Folder(organisation).path.rglob("*") if not path.is_dir())


def tick():
    inboxes.watch()
    run_jobs()
    run_jobs()


def test_every_scheduled_task_exists(settings):
    app.loader.import_default_modules()
    assert [each["task"] for each in settings.CELERY_BEAT_SCHEDULE.values() if each["task"] not in app.tasks] == []


def test_a_folder_is_loaded_and_reconciled_and_a_bad_file_stays_with_its_reasons(running):
    own, gbk_name = running.custodian, os.fsdecode("对账单.csv".encode("gbk"))
    drop(own, f"970001/{gbk_name}", statement(WEEK))
    drop(own, "970001/cut.csv", statement(WEEK)[:-16])
    for name in ("next.csv.part", ".hidden", "970001/sent.ok"):
        drop(own, name, "")
    tick()
    assert left(own) == [".hidden", "cut.csv.refused", "cut.csv.refused.txt", "next.csv.part"]
    assert "不完整" in (folders.Folder(own).path / "970001/cut.csv.refused.txt").read_text()
    assert SourceFile.objects.get(name="对账单.csv").loaded_at
    assert Advice.objects.count() == signed_in(running.maker).get("/api/v1/matches/").json()["count"] == 3
    notice = Notice.objects.get(topic__startswith="inbox:")
    assert "cut short" in signed_in(running.maker).get(notice.link).content.decode()
    drop(own, "970001/again.csv", statement(WEEK))
    tick()
    assert (Advice.objects.count(), len(left(own)), Notice.objects.filter(topic=notice.topic).count()) == (3, 4, 1)


def test_a_large_batch_is_shared_out_once_the_files_that_all_need_are_in(running, monkeypatch):
    monkeypatch.setattr(inboxes, "MOST_FUNDS", 1)
    own, other = running.custodian, House("970002")
    other.load(FLOWS)
    new = TRADES.replace("608801", "608802")
    drop(own, "970001/trades.csv", new)
    drop(own, "970002/trades.csv", new.replace("970001", "970002"))
    drop(own, "securities.csv", "证券代码,证券名称,证券类别\n608802.SH,样例材料,股票\n")
    inboxes.run_job(own.pk)
    assert (left(own), jobs.pending().filter(kind=inboxes.PART_JOB).count()) == (["trades.csv"] * 2, 2)
    drop(own, "prices.csv", "日期,证券代码,价格\n2024-03-11,608802.SH,10\n")
    run_jobs()
    assert len(left(own)) == 3
    tick()
    assert (left(own), Trade.objects.filter(reference="T9").count()) == ([], 2)


def test_a_batch_waits_until_nothing_in_it_is_being_written(house, monkeypatch):
    first = drop(house.custodian, "a.csv", "").stat().st_ctime
    drop(house.custodian, "b.csv", "")
    folder = folders.Folder(house.custodian)
    entries = [entry._replace(state=(0, 0, (first + n * 60) * 1e9)) for n, entry in enumerate(folder.entries())]
    monkeypatch.setattr(folder, "entries", lambda: entries)
    monkeypatch.setattr(folders, "QUIET", 10)
    for now, longest, ready in ((65, 120, 0), (71, 120, 2), (65, 60, 1)):
        monkeypatch.setattr(folders.time, "time", lambda now=now: first + now)
        monkeypatch.setattr(folders, "LONGEST_WAIT", longest)
        assert len(folder.ready()) == ready


def test_a_manager_sends_only_its_own_kinds_for_its_own_funds(running):
    other = House("970002", "丙银行", "丁基金")
    drop(running.manager, "trades.csv", TRADES)
    drop(running.manager, "970001/bank.csv", statement(WEEK))
    register = balances(balance("000000000001", "970001", 10**9))
    for name, content in (("970001/trades.csv", TRADES), ("970001/2024-03-08/OFD.TXT", register)):
        drop(other.manager, name, content)
    tick()
    assert list(Advice.objects.values_list("feed", "reference")) == [("manager_trades", "T9")]
    assert not Trade.objects.filter(reference="T9").exists()
    assert left(running.manager) == ["bank.csv.refused", "bank.csv.refused.txt"]
    assert (len(left(other.manager)), running.mandate.registers.count()) == (4, 0)
    drop(running.manager, "2024-03-08/OFD.TXT", register)
    tick()
    assert running.mandate.registers.count() == 1


def test_links_are_not_followed(house, tmp_path):
    (outside := tmp_path / "outside").mkdir()
    (outside / "bank.csv").write_text(statement(WEEK))
    folder = drop(house.custodian, "bad.csv", "no table").parent
    (folder / "970001").symlink_to(outside)
    for name in ("link.csv", "bad.csv.refused.txt"):
        (folder / name).symlink_to(outside / "bank.csv")
    tick()
    assert list(SourceFile.objects.values_list("name", flat=True)) == ["bad.csv"]
    assert [path.read_text() for path in outside.iterdir()] == [statement(WEEK)]


def test_a_file_stays_while_the_archive_is_away_and_a_fault_in_one_stops_no_other(running, monkeypatch):
    def failing(error):
        def load(actor, file):
            if file.name == "a.csv":
                raise error
            return real(actor, file)

        return load

    real, own = intake.load, running.custodian
    drop(own, "970001/a.csv", statement(WEEK[:1], last="03-01"))
    drop(own, "970001/b.csv", statement(WEEK))
    for error in (OSError("disk full"), FileNotFoundError("archive")):
        monkeypatch.setattr(intake, "load", failing(error))
        with pytest.raises(OSError, match=str(error)):
            inboxes.take_in(own)
    assert left(own) == ["a.csv", "b.csv"]
    monkeypatch.setattr(intake, "load", failing(KeyError()))
    with pytest.raises(SystemExit):
        call_command("inbox", "--json", stdout=(output := io.StringIO()), stderr=io.StringIO())
    answer = json.loads(output.getvalue())
    assert [(each["loaded"], each["refused"]) for each in answer["inboxes"] if each["loaded"]] == [(1, 1)]
    assert ("KeyError" in answer["problems"][0]["message"], Advice.objects.count()) == (True, 3)


def test_an_archive_that_cannot_be_written_refuses_no_file_and_stops_a_load_at_the_first(running, settings, tmp_path):
    own = running.custodian
    folder = drop(own, "970001/a.csv", statement(WEEK)).parent
    drop(own, "970001/b.csv", TRADES)
    (tmp_path / "taken").touch()
    settings.ARCHIVE_URL = str(tmp_path / "taken")
    with pytest.raises(Unavailable):
        inboxes.take_in(own)
    assert left(own) == ["a.csv", "b.csv"]
    with pytest.raises(SystemExit):
        call_command("load", folder, "--fund=970001", stdout=io.StringIO(), stderr=(errors := io.StringIO()))
    assert errors.getvalue().count("The archive cannot be used") == 1


@pytest.mark.parametrize("state", [{"starts": 1}, {"failures": 1}])
def test_the_schedule_closes_no_day_on_a_batch_that_was_cut_short(running, monkeypatch, state):
    def is_asked_for(kind, subject):
        Job.objects.all().delete()
        jobs.request(kind, subject)
        Job.objects.update(**state)
        services.schedule()
        return jobs.pending().filter(kind=services.JOB).exists()

    monkeypatch.setattr(services, "QUIET", timedelta(seconds=-1))
    own = running.custodian.pk
    part = own * inboxes.PARTS + running.fund.pk % inboxes.PARTS
    assert not is_asked_for(inboxes.JOB, own)
    assert not is_asked_for(inboxes.PART_JOB, part)
    assert is_asked_for(inboxes.PART_JOB, part ^ 1)
    assert is_asked_for(inboxes.JOB, own + 1000)


def test_the_load_command_takes_statements_and_trade_lists(running, tmp_path):
    (files := tmp_path / "files").mkdir()
    (files / "bank.csv").write_text(statement(WEEK))
    (files / "trades.csv").write_text(TRADES)
    call_command("load", str(files), "--fund", "970001", "--trade-list", stdout=io.StringIO())
    assert set(Advice.objects.values_list("feed", flat=True)) == {"bank", "manager_trades"}
