"""Uploads that never became documents."""

from pathlib import Path

import pytest
from django.db import IntegrityError, transaction
from django.urls import reverse

from custody.access.roles import Role
from custody.core.text import fold
from funds import terms
from funds.archive import contents, documents, storage
from funds.archive import services as archive
from funds.archive.models import Disposal, LegalHold, StoredFile
from funds.holders.models import Delivery
from tests.funds.archive.shelf import LONG_AGO, damage, filed, filing, on
from tests.steps import approve, ask, colleague, done, refusal, take
from tests.world import OPERATOR, House, run_jobs, signed_in

REGISTER = ("名册.csv", "持有人名称,持有份额,份额类别\n样例持有人,8000000,A\n".encode())


def listed(user, name="api_unfiled"):
    return done(signed_in(user).get(reverse(name)))["results"]


def send_back(maker, asked):
    address = reverse("api_approval", args=[asked.json()["approval"]["id"]])
    return done(signed_in(colleague(maker)).post(address, {"decision": "return", "remark": "有误"}))["id"]


def left(house, content=b"left over", when=LONG_AGO):
    with on(when):
        return archive.store(OPERATOR, house.custodian, content)


def dispose(archivist, *files, by=take):
    chosen = [each.pk for each in files]
    return by(archivist, "archives", archivist.employer.pk, "dispose_unfiled", reason="保管期满", uploads=chosen)


def test_a_refused_step_stores_nothing_and_spares_the_same_bytes_that_are_already_filed(house):
    document = filed(house, content=b"first")
    for content in (b"first", b"second"):
        refusal(ask(house.sender, "documents", document.pk, "add_version", file=("a.txt", content)))
    assert list(storage.locations()) == [StoredFile.objects.get().location]
    assert (archive.read(document.latest.stored), damage()) == (b"first", [])


def test_an_upload_is_unfiled_once_sent_back_and_no_longer_when_it_is_filed_after_all(house, archivist):
    def file(by):
        return by(archivist, "funds", house.code, "file_document", **filing(audience="both"))

    with on("2024-05-06"):
        asked = file(ask)
        assert listed(archivist) == []
        request = send_back(archivist, asked)
    (upload,) = listed(archivist)
    assert (upload["received_on"], upload["retain_until"], upload["approval"]) == ("2024-05-06", "2044-05-06", request)
    assert listed(House("970002", "丙银行").staff(Role.ARCHIVIST)) == []
    done(file(take))
    assert listed(archivist) == []


def test_the_custodian_learns_nothing_of_a_register_that_the_manager_sent_back(house, archivist):
    registrar = house.staff(Role.REGISTRAR, at=house.manager)
    send_back(registrar, ask(registrar, "funds", house.code, "send_register", file=REGISTER, day="2024-03-07"))
    assert [each["approval"] for each in listed(archivist)] == [None]
    page = signed_in(archivist).get(reverse("unfiled")).text
    assert (StoredFile.objects.get().sha256 in page, REGISTER[0] in page, "Send a register" in page) == (
        True,
        False,
        False,
    )


def test_an_approved_register_is_unfiled_only_if_its_load_is_refused(house, archivist):
    done(take(archivist, "funds", house.code, "send_register", file=REGISTER, day="2024-03-07"))
    assert listed(archivist) == []
    Delivery.objects.update(refusal=[{"message": {"template": "x", "values": {}}, "row": None, "column": None}])
    assert len(listed(archivist)) == 1


def test_files_that_a_record_points_at_are_not_unfiled(running, archivist):
    assert StoredFile.objects.filter(versions=None).exists()  # the market data
    assert listed(archivist) == []


def test_retention_is_the_longest_of_any_fund_and_starts_again_when_the_file_is_sent_again(house, archivist, settings):
    settings.LEGAL_RETENTION_YEARS = 15
    upload = left(house, b"text")
    assert listed(archivist)[0]["retain_until"] == "2020-06-01"
    House("970002", agreed=terms.validate({"schema_version": 1, "records": {"registers": {"years": 20}}}))
    assert listed(archivist)[0]["retain_until"] == "2025-06-01"
    with on("2024-05-06"):
        send_back(house.sender, ask(house.sender, "funds", house.code, "file_document", **filing(b"text")))
    assert listed(archivist)[0]["retain_until"] == "2044-05-06"
    refusal(dispose(archivist, upload))


def test_two_archivists_dispose_of_it_and_it_is_erased_and_certified(house, archivist, settings):
    old, recent = left(house), left(house, b"recent", None)
    assert "uploads: " in refusal(dispose(archivist, old, recent))
    done(dispose(archivist, old))
    run_jobs()
    assert not Path(settings.ARCHIVE_URL, old.location).exists()
    assert [each["id"] for each in listed(archivist)] == [recent.pk]
    (made,) = listed(archivist, "api_unfiled_disposals")
    text = fold(contents.text_of(signed_in(archivist).get(made["certificate"]).content))
    assert made["uploads"] == [old.pk]
    for part in ("档案销毁证明", "甲银行", "保管期满", old.sha256[:16], f"复核{colleague(archivist)}"):
        assert part in text
    assert damage() == []


def test_one_that_is_filed_while_its_disposal_waits_is_spared(house, archivist):
    asked = dispose(archivist, left(house), by=ask)
    documents.file(OPERATOR, house.mandate, "other", archive.attach(OPERATOR, house.custodian, "a", b"left over"))
    refusal(approve(colleague(archivist), asked))
    assert not Disposal.objects.exists()


def test_a_hold_on_any_fund_stops_the_proposal_and_the_erasure_until_it_is_released(house, archivist, settings):
    first, second = left(house), left(house, b"another")
    done(dispose(archivist, first))
    other = House("970002")
    keeper = other.staff(Role.ARCHIVIST)
    done(take(keeper, "funds", other.code, "hold_archive", reason="调查"))
    refusal(dispose(archivist, second))
    run_jobs()
    assert Path(settings.ARCHIVE_URL, first.location).exists()
    done(take(keeper, "funds", other.code, "release_hold", reason="结案", hold=LegalHold.objects.get().pk))
    run_jobs()
    assert not Path(settings.ARCHIVE_URL, first.location).exists()


@pytest.mark.external
def test_the_database_refuses_to_let_an_unfiled_upload_go_early_unapproved_or_under_a_hold(house, archivist):
    recent, unlisted = left(house, b"recent", None), left(house, b"unlisted")
    done(dispose(archivist, left(house)))

    def refused(stored, cause):
        with pytest.raises(IntegrityError, match=cause), transaction.atomic():
            StoredFile.objects.filter(pk=stored.pk).update(disposal=Disposal.objects.get())

    refused(recent, "must still be kept")
    refused(unlisted, "needs its approval")
    done(take(archivist, "funds", house.code, "hold_archive", reason="调查"))
    refused(unlisted, "legal hold")
