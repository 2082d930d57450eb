import json
import runpy
from pathlib import Path

import pytest
from django.core.management import call_command
from django.db import IntegrityError, connection, transaction

from custody.access import factors, seeds
from custody.audit import anchors
from custody.core.messages import Refusal
from custody.runtime import home, keys, rotation
from funds.archive import services as archive
from funds.archive.models import StoredFile
from funds.holders import secrecy, selectors
from funds.holders.models import RegisterKey
from tests.custody.access.doors import give_code, give_password, is_in
from tests.funds.archive.shelf import damage, filed, path_of
from tests.funds.holders import registers
from tests.superuser import past_the_guards
from tests.world import OPERATOR, Phone, signed_in

pytestmark = pytest.mark.usefixtures("own_home")


def replace_master():
    rotation.rotate_master(OPERATOR)
    return rotation.retire_master(OPERATOR)


def id_numbers(register):
    return str(selectors.holding_data(register, register.holdings.all(), unmasked=True))


def test_everything_opens_after_the_master_key_is_replaced_and_destroyed(running, capsys):
    document, register, phone = filed(running), registers.load(running), Phone.of(running.maker)
    with transaction.atomic():  # what an interrupted write leaves is known by a mark of the old key
        archive.store(OPERATOR, running.custodian, b"left")
        transaction.set_rollback(True)
    anchors.advance()
    old, sealed = keys.current(), path_of(document).read_bytes()
    matched = secrecy.HolderKeys(running.mandate.pk).of(["someone"])

    call_command("keys", "rotate")
    assert damage() == []
    capsys.readouterr()
    call_command("keys", "retire", "--json")
    masters = {each["status"]: each for each in json.loads(capsys.readouterr().out) if each["kind"] == "master"}
    assert (masters["retired"]["id"], masters["current"]["wraps"]) == (old.id, StoredFile.objects.count() + 2)
    assert not any(old.key.hex().encode() in file.read_bytes() for file in home.keys_folder().iterdir())

    assert damage() == []
    assert (archive.read(document.latest.stored), path_of(document).read_bytes()) == ("函件".encode(), sealed)
    assert registers.ID in id_numbers(register)
    assert secrecy.HolderKeys(running.mandate.pk).of(["someone"]) == matched
    assert is_in(give_code(running.maker, phone.code())[0])


def test_a_register_from_before_its_keys_were_stored_outlasts_the_master_key(house, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(secrecy, "_keep", lambda purposes: None)
        register = registers.load(house)
    assert not RegisterKey.objects.exists()
    replace_master()
    assert registers.ID in id_numbers(register)
    assert damage() == []


def test_a_second_factor_that_is_being_set_up_survives_a_rotation_or_starts_again(house):
    sealed = seeds.draw(house.maker)
    phone = Phone(factors.setup_key(house.maker, sealed))
    client = give_password(house.checker.username)[0]
    shown = client.get("/second-factor/").context["key"]
    rotation.rotate_master(OPERATOR)
    assert client.get("/second-factor/").context["key"] == shown
    factors.enrol(house.maker, sealed, phone.code())
    rotation.retire_master(OPERATOR)
    assert Phone.of(house.maker).seed == phone.seed
    assert client.get("/second-factor/").context["key"] != shown


@pytest.mark.parametrize("step", ["_put_in_place", "_rewrap", "_destroy"])
def test_a_rotation_that_is_cut_short_loses_nothing_and_retiring_finishes_it(house, monkeypatch, step):
    def crash(*arguments):
        raise KeyboardInterrupt

    filed(house, "一")
    old = keys.current()
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(rotation, step, crash)
        replace_master()
    filed(house, "二")
    assert damage() == []
    assert rotation.retire_master(OPERATOR) == [old.id]
    assert keys.ring() == [keys.current()] != [old]
    assert damage() == []


@pytest.mark.external
def test_no_master_key_is_destroyed_while_something_cannot_be_brought_under_the_new_one(house):
    filed(house)
    past_the_guards("UPDATE archive_storedfile SET wrapped_key = repeat('x', 40)::bytea")
    old = keys.current()
    for act in (rotation.rotate_master, rotation.retire_master):
        with pytest.raises(Refusal, match=f"1 keys under the master key {old.id} cannot be opened"):
            act(OPERATOR)
    assert old in keys.ring()


def test_the_database_lets_a_key_be_rewrapped_under_the_current_master_key_alone(house):
    filed(house)
    old = keys.current()
    rotation.rotate_master(OPERATOR)
    for change in (f"master_id = '{old.id}'", "wrapped_key = repeat('x', 40)::bytea"):
        with pytest.raises(IntegrityError, match="append-only"), transaction.atomic(), connection.cursor() as cursor:
            cursor.execute(f"UPDATE archive_storedfile SET {change}")


def test_a_machine_without_the_new_master_key_stores_nothing_under_the_old(house):
    old, new = home.read_key("master"), rotation.rotate_master(OPERATOR).id
    (home.keys_folder() / f"master-{new}.key").unlink()
    home.write_key_file("master.key", old.encode())
    with pytest.raises(Refusal, match=f"{new} is not in this machine's keys folder"):
        filed(house)


def test_sessions_outlast_a_rotation_of_the_session_key_and_end_when_the_old_one_is_retired(house, settings):
    def restart():
        started = runpy.run_path(str(Path(home.__file__).parents[1] / "settings/security.py"))
        settings.SECRET_KEY, settings.SECRET_KEY_FALLBACKS = started["SECRET_KEY"], started["SECRET_KEY_FALLBACKS"]

    active, idle, old = signed_in(house.maker), signed_in(house.checker), settings.SECRET_KEY
    call_command("keys", "rotate", "secret")
    restart()
    assert old != settings.SECRET_KEY
    assert is_in(active)
    call_command("keys", "retire", "secret")
    restart()
    assert (is_in(active), is_in(idle)) == (True, False)
