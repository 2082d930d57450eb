"""A program learns from the API alone all that holds, disposal and export need."""

import io
from zipfile import ZipFile

from custody.access.roles import Role
from tests.funds.archive.shelf import LONG_AGO, filed
from tests.steps import colleague, done, read, take
from tests.world import run_jobs, signed_in


def listed(user, name):
    return done(signed_in(user).get(f"/api/v1/funds/970001/{name}/"))["results"]


def test_a_hold_is_listed_and_released_and_what_it_freed_is_disposed_of(house, archivist):
    document = filed(house, when=LONG_AGO, audience="restricted")
    filed(house, "在管")
    done(take(archivist, "documents", document.pk, "hold", reason="诉讼"))
    (hold,) = listed(archivist, "holds")
    assert (hold["document"], hold["reason"], hold["in_force"]) == (document.pk, "诉讼", True)
    assert (listed(archivist, "disposable"), listed(house.maker, "holds")) == ([], [])
    done(take(archivist, "funds", house.code, "release_hold", reason="结案", hold=hold["id"]))
    assert not listed(archivist, "holds")[0]["in_force"]
    free = [each["id"] for each in listed(archivist, "disposable")]
    done(take(archivist, "funds", house.code, "dispose", reason="期满", documents=free))
    assert listed(archivist, "disposals")[0]["certificate"] is None
    run_jobs()
    (made,) = listed(archivist, "disposals")
    assert (made["documents"], made["checker"]) == ([document.pk], colleague(archivist).username)
    assert read(archivist, "documents", made["certificate"])["category"] == "disposal_certificate"


def test_an_export_is_listed_with_an_address_only_for_its_two_archivists(house, archivist):
    done(take(archivist, "funds", house.code, "export", purpose="检查"))
    (export,) = listed(archivist, "exports")
    assert "manifest.json" in ZipFile(io.BytesIO(signed_in(archivist).get(export["url"]).getvalue())).namelist()
    assert listed(house.staff(Role.ARCHIVIST), "exports") == [export | {"url": None}]
