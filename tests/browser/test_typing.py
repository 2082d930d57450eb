"""A date can be typed as people write it, or picked."""

from datetime import date

import pytest
from playwright.sync_api import expect

from custody.access.roles import Role
from funds.archive.models import Document
from tests.world import House

pytestmark = pytest.mark.slow


def test_a_date_is_picked_or_typed_and_a_refused_one_stays(visit):
    house = House()
    archivist = visit(house.staff(Role.ARCHIVIST))
    page = archivist.page
    page.goto(house.mandate.url("funds.file_document"))
    text, calendar = page.locator("[name=day]"), page.locator("[name=day] + [type=date]")
    text.fill("2024-03-06")
    calendar.click()
    expect(calendar).to_have_value("2024-03-06")
    page.keyboard.press("Escape")
    calendar.fill("2024-03-05")
    expect(text).to_have_value("2024-03-05")

    def send(day):
        page.set_input_files("[name=file]", {"name": "函.txt", "mimeType": "text/plain", "buffer": b"a"})
        page.select_option("[name=category]", "other")
        text.fill(day)
        archivist.press("提交")

    send("03/04/2024")
    archivist.sees("“03/04/2024”")
    expect(text).to_have_value("03/04/2024")
    send("２０２４年3月4日")
    archivist.sees("函.txt")
    assert Document.objects.latest("pk").date == date(2024, 3, 4)
