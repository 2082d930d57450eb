from contextlib import closing
from datetime import timedelta

import pytest
import time_machine
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connections
from django.utils import timezone

from accounts.valuation import api, services
from accounts.valuation.models import Comment
from custody.api import attempts
from custody.api.models import Attempt
from custody.runtime import locks
from funds.intake.models import SourceFile
from tests.accounts.payments.desk import Desk
from tests.custody.api.program import program
from tests.steps import refusal
from tests.world import Phone

COMMENTS = "/api/v1/funds/970001/reviews/2024-03-08/comments/"


def post(client, address=COMMENTS, key="k1", **data):
    return client.post(address, data or {"text": "你好"}, "application/json", headers={"Idempotency-Key": key})


def upload(client, content, key="k1"):
    data = {"fund": "970001", "file": SimpleUploadedFile("table.xlsx", content)}
    return client.post("/api/v1/files/", data, headers={"Idempotency-Key": key})


def is_replay(again, first):
    same = (again.status_code, again.json()) == (first.status_code, first.json())
    return same and again["Idempotent-Replayed"] == "true" and "Idempotent-Replayed" not in first


@pytest.fixture
def client(running):
    return program(running.sender, raise_request_exception=False)


def test_an_instruction_and_its_approval_are_each_made_once(running):
    desk = Desk(running)
    sender, signer, content = program(desk.sender), program(desk.signer), desk.content("100")
    address = "/api/v1/funds/970001/actions/send-instruction/"
    asked = post(sender, address, **content)
    assert asked.status_code == 202
    assert is_replay(post(sender, address, **dict(reversed(content.items()))), asked)
    approval = asked.json()["approval"]
    decision = {"decision": "approve", "digest": approval["digest"], "code": Phone.of(desk.signer).code()}
    approved = post(signer, f"/api/v1/approvals/{approval['id']}/", **decision)  # the same key, but another user's
    assert is_replay(post(signer, f"/api/v1/approvals/{approval['id']}/", **decision), approved)
    assert running.mandate.instructions.get().pk == approved.json()["created"]["key"]


def test_a_file_is_known_by_its_bytes_whether_it_was_loaded_or_refused(running, client):
    table, sent = running.table("2024-03-08"), SourceFile.objects.filter(sender=running.sender)
    first = upload(client, table)
    assert first.status_code == 201 and is_replay(upload(client, table), first)
    assert upload(client, running.table("2024-03-08", "price")).status_code == 422
    refused = upload(client, b"no table", "k2")
    assert refused.status_code == 400 and is_replay(upload(client, b"no table", "k2"), refused)
    assert (sent.count(), running.review("2024-03-08").table.version) == (2, 1)


def test_a_key_serves_one_request(client):
    assert post(client).status_code == 201
    other = [post(client, text="再见"), post(client, COMMENTS.replace("-08", "-07"))]
    assert [(each.status_code, each.json()["problems"][0]["column"]) for each in other] == [
        (422, "Idempotency-Key")
    ] * 2
    assert post(client, key="k2").status_code == 201
    assert Comment.objects.count() == 2


def test_a_refusal_that_stored_nothing_leaves_the_key_free(client):
    assert post(client, text="").status_code == 400
    assert post(client).status_code == 201


def test_an_answer_is_not_given_again_to_a_token_that_could_not_have_asked(running, client):
    post(client)
    assert post(program(running.sender, ["read"])).status_code == 403


def test_a_crash_that_was_rolled_back_can_be_tried_again(client, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(services.duties, "notify", lambda *told: 1 / 0)  # after the comment and its audit event
        assert post(client).status_code == 500
    assert (post(client).status_code, Comment.objects.count()) == (201, 1)


def test_a_crash_after_the_effect_is_never_run_again(client, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(api, "_comment_data", lambda said: 1 / 0)
        assert post(client).status_code == 500
    again = post(client)
    assert (again.status_code, "Retry-After" in again, Comment.objects.count()) == (409, False, 1)


def test_a_second_request_does_not_run_beside_the_first(running, client, monkeypatch):
    with closing(connections.create_connection("default")) as first:
        with monkeypatch.context() as patch:
            patch.setattr(locks, "connection", first)
            patch.setattr(locks.prepared, "cursor", first.cursor)
            (held := locks.held(f"attempt:{running.sender.pk}:k1")).__enter__()
        busy = post(client)
        assert (busy.status_code, busy["Retry-After"], Comment.objects.count()) == (409, "1", 0)
        with monkeypatch.context() as patch:
            patch.setattr(locks.prepared, "cursor", first.cursor)
            held.__exit__(None, None, None)
    assert post(client).status_code == 201


def test_a_key_is_forgotten_after_a_week(client):
    post(client), post(client, key="k2")
    with time_machine.travel(timezone.now() + timedelta(days=7, minutes=1)):
        assert post(client, text="再见").status_code == 201
        attempts.forget_old()
    assert list(Attempt.objects.values_list("key", flat=True)) == ["k1"]


def test_a_wrong_key_is_refused(house):
    client = program(house.sender)
    for key in ("", "a b", "é", "k" * 256):
        assert refusal(post(client, key=key)).startswith("Idempotency-Key: Use 1 to 255")
