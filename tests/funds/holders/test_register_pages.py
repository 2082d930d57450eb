import io
from datetime import timedelta

import pytest
import time_machine
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connections
from django.urls import reverse
from django.utils import timezone

from custody.access.models import Approval, Organisation
from custody.access.roles import Role, Side
from custody.audit import trail
from custody.audit.models import Event
from custody.core.messages import Refusal
from funds.archive.models import StoredFile
from funds.holders import checks, loading, selectors, services
from funds.holders.models import Delivery, Snapshot
from funds.registry.models import Mandate
from tests.funds.holders.registers import ID, REGISTER, load
from tests.world import OPERATOR, House, as_bytes, day, run_jobs, signed_in


def send(house, user, content=REGISTER, name="funds.send_register"):
    data = {"file": SimpleUploadedFile("名册.csv", as_bytes(content)), "day": "2024-03-08"}
    return signed_in(user).post(house.mandate.url(name), data)


def registrar(house):
    return house.staff(Role.REGISTRAR, at=house.manager)


@pytest.mark.parametrize("name", ["funds.send_register", "api.funds.send_register"])
def test_a_register_is_loaded_by_a_job_after_a_second_person_approves(running, name, settings):
    settings.LARGEST_FILE = settings.FILE_UPLOAD_MAX_MEMORY_SIZE = 10
    maker = registrar(running)
    send(running, maker, name=name)
    approval = Approval.objects.get()
    assert ID not in str([approval.preview, approval.payload])
    run_jobs()
    assert not Snapshot.objects.exists()
    running.approve(approval, registrar(running))
    assert "Waiting to be loaded" in signed_in(maker).get(running.mandate.url("registers")).text
    run_jobs()
    assert "Matches the books" in signed_in(maker).get(running.mandate.url("registers")).text
    assert signed_in(maker).get(reverse("api.register-deliveries")).json()["results"][0]["status"] == "loaded"
    assert "already been sent" in send(running, maker, name=name).text


def test_a_bad_file_is_refused_before_anything_is_stored(house):
    assert "row 6, column 持有份额" in send(house, registrar(house), REGISTER.replace("05,C,0", "05,C,-1")).text
    assert not StoredFile.objects.exists()


def test_a_file_that_has_gone_bad_by_its_turn_is_refused_in_the_open(house):
    services.set_class_code(OPERATOR, house.mandate, "970002", "C")
    send(house, maker := registrar(house), "持有人名称,基金代码,份额类别,持有份额\n甲,970002,C,1\n")
    house.approve(Approval.objects.get(), registrar(house))
    services.set_class_code(OPERATOR, house.mandate, "970002", "A")
    run_jobs()
    assert "970002 is the code of class A" in signed_in(maker).get(house.mandate.url("registers")).text
    assert not Snapshot.objects.exists()


def test_another_session_sees_the_progress_of_a_load(transactional_db, monkeypatch):
    house, seen, summarise = House(), [], loading.holdings.summarise
    send(house, registrar(house))
    house.approve(Approval.objects.get(), registrar(house))
    delivery, other = Delivery.objects.get(), connections.create_connection("default")

    def watched(number):
        with monkeypatch.context() as patch:
            patch.setattr(loading.holdings, "connection", other)
            seen.append(selectors.percent_loaded(delivery))
        other.close()
        return summarise(number)

    monkeypatch.setattr(loading.holdings, "summarise", watched)
    run_jobs()
    assert seen == [99]


def test_every_look_is_masked_and_recorded(running):
    earlier, snapshot = load(running, on="2024-03-07"), load(running)
    client = signed_in(running.staff(Role.ARCHIVIST))
    addresses = [
        snapshot.url(n) for n in ("register", "register_holders", "api_register_holders", "api.registers.record")
    ]
    addresses += [snapshot.url(name, earlier.pk) for name in ("register_changes", "api_register_changes")]
    for count, address in enumerate(addresses, 1):
        response = client.get(address)
        assert response.status_code == 200
        assert ID not in response.text
        assert ("990*************34" in response.text) is (count <= 4)
        assert Event.objects.filter(name="register.viewed", data__register=snapshot.pk).count() == count


def test_the_apis_list_is_a_look_at_each_register_in_both_sides_chains(running):
    snapshots = [load(running, REGISTER.replace("样例保险", "另一保险"), on="2024-03-07"), load(running)]
    client = signed_in(registrar(running))
    listed = client.get(reverse("api.registers")).json()["results"][::-1]
    shown = [(each["top_ten"][0]["name"], each["top_ten"][1]["id_number"]) for each in listed]
    assert shown == [("另一保险", "990*************34"), ("样例保险", "990*************34")]
    assert [each["matches_books"] for each in listed] == list(map(checks.matches_books, snapshots))
    looks = Event.objects.filter(name="register.viewed").values_list("scope", "data")
    assert sorted(looks, key=lambda look: (look[1]["register"], look[0] != running.mandate.scope)) == [
        (side.scope, {"date": str(each.date), "register": each.pk, "part": "summary"})
        for each in snapshots
        for side in (each.mandate, each.manager)
    ]
    assert list(trail.verify()) == []
    assert client.get(reverse("api.registers"), {"date": "2024-03-01"}).json()["results"] == []


def test_unmasking_and_export_need_the_role_and_a_purpose_and_do_not_last(house):
    snapshot, client = load(house), signed_in(house.staff(Role.ARCHIVIST))
    unmask, holders, file = (snapshot.url(n) for n in ("registers.unmask", "register_holders", "api_register_file"))
    assert signed_in(house.staff(Role.AUDITOR)).post(unmask, {"purpose": "审计"}).status_code == 403
    for purpose in ("", f"查询{ID}"):
        client.post(unmask, {"purpose": purpose})
    assert client.get(file).status_code == 403
    assert ID in client.post(unmask, {"purpose": "司法查询"}, follow=True).text
    assert client.get(file).getvalue() == as_bytes(REGISTER)
    assert Event.objects.get(name="register.exported").data["purpose"] == "司法查询"
    assert ID not in signed_in(house.staff(Role.ARCHIVIST)).get(holders).text
    with time_machine.travel(timezone.now() + timedelta(minutes=16)):
        assert ID not in client.get(holders).text
        assert client.get(file).status_code == 403


def test_a_manager_has_only_the_registers_of_its_own_mandate(house):
    Mandate.objects.filter(side=Side.MANAGER).update(end=day("2024-03-07"))
    successor = Organisation.objects.create(name="丁基金", side=Side.MANAGER)
    Mandate.objects.create(fund=house.fund, organisation=successor, side=Side.MANAGER, start=day("2024-03-08"))
    before, after = load(house, on="2024-03-07"), load(house)
    old, new = registrar(house), house.staff(Role.REGISTRAR, at=successor)
    assert [list(selectors.visible_snapshots(user)) for user in (old, new)] == [[before], [after]]
    assert signed_in(new).get(after.url("register_changes", before.pk)).status_code == 404
    assert signed_in(House("970009", "丙银行").staff(Role.ARCHIVIST)).get(after.url("register")).status_code == 404
    with pytest.raises(Refusal, match="outside your period"):
        loading.load(old, house.mandate, "a", io.BytesIO(as_bytes(REGISTER)), day("2024-03-08"))


def test_the_general_upload_page_keeps_no_register(house):
    def upload(*roles):
        data = {"file": SimpleUploadedFile("a.csv", as_bytes(REGISTER)), "fund": house.mandate.pk}
        return signed_in(house.staff(*roles)).post(reverse("upload"), data)

    assert "Registers tab" in upload(Role.FUND_ACCOUNTANT).text
    assert upload(Role.FUND_ACCOUNTANT, Role.ARCHIVIST).url == house.mandate.url("registers")
    assert not StoredFile.objects.exists()
