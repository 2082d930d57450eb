"""Terms out as YAML, and in again as an amendment."""

import pytest

from custody.access.roles import Role
from funds import terms
from funds.registry.selectors import latest_terms, terms_of
from funds.terms import changes, writing
from tests.steps import approve, ask, colleague, done, refusal, take
from tests.world import FLOWS, day, signed_in

SIGNED = {"reference": "补充协议一", "signed_on": "2024-03-01", "file": ("补充协议.txt", "双方签署".encode())}


@pytest.fixture
def officer(house):
    return house.staff(Role.ACCOUNT_OFFICER)


def bring(officer, by=take, effective="2024-03-07", **values):
    return by(officer, "funds", "970001", "import_terms", effective=effective, **SIGNED, **values)


def downloaded(house, number=1):
    return signed_in(house.sender).get(house.mandate.url("api_terms_file", number)).content.decode()


def as_file(text):
    return "terms.yaml", text.encode()


@pytest.mark.parametrize("name", terms.bundled_names())
def test_written_terms_read_back_the_same(name):
    assert terms.parse(writing.as_yaml(terms.bundled(name))) == terms.bundled(name)


@pytest.mark.parametrize("name", terms.bundled_names())
@pytest.mark.slow
def test_any_two_terms_can_be_compared(name):
    for other in terms.bundled_names():
        places = [place for place, *_ in changes.unworded(terms.bundled(name), terms.bundled(other))]
        assert ("fund_name" in places) == (name != other)


def test_a_downloaded_file_is_edited_and_comes_back_as_an_amendment_with_all_that_it_changes_shown(house, officer):
    edited = downloaded(house).replace("rate: '0.20'", "rate: 0.15").replace("number: 十一(二)", "number: 补一")
    asked = bring(officer, ask, terms_file=as_file(edited))
    facts = dict(asked.json()["approval"]["facts"])
    assert "→ 0.15% a year" in facts["Custody fee"]
    assert [(place, "→ 补一" in text) for place, text in facts.items() if "." in place] == [("fees.2.clause", True)]
    assert house.mandate.versions.count() == 1
    done(approve(colleague(officer), asked))
    assert [str(terms_of(house.mandate)(day(f"2024-03-0{n}")).fees[1].rate) for n in (6, 7)] == ["0.20", "0.15"]
    assert terms.parse(downloaded(house, 2).encode()) == terms.parse(edited.encode())
    assert {each.title for each in house.mandate.documents.all()} == {"补充协议一", "terms.yaml"}


@pytest.mark.parametrize("source", ["bundled", "terms_file"])
def test_only_the_sections_that_are_named_are_taken(house, officer, source):
    before, other = latest_terms(house.mandate), terms.bundled("dongfanghong-xinhe")
    given = "dongfanghong-xinhe" if source == "bundled" else ("other.yaml", writing.as_yaml(other))
    done(bring(officer, sections=["records", "precision"], **{source: given}))
    assert before.records != other.records
    assert latest_terms(house.mandate) == before.model_copy(
        update={"records": other.records, "precision": other.precision}
    )


def test_terms_that_cannot_stand_are_refused_with_the_cause(house, officer):
    house.load(FLOWS)
    house.close("2024-03-05")
    same = downloaded(house)
    for values, cause in [
        ({}, "either a terms file or bundled terms"),
        ({"bundled": "statutory", "terms_file": as_file(same)}, "either a terms file or bundled terms"),
        ({"bundled": "statutory"}, "Tick the sections"),
        ({"bundled": "statutory", "sections": "schema_version"}, "sections: "),
        ({"bundled": "statutory", "sections": "classes"}, "which the fund does not have"),
        ({"bundled": "statutory", "sections": ["classes", "fees"]}, "must include"),
        ({"bundled": "statutory", "sections": "precision", "effective": "2024-03-05"}, "are closed"),
        ({"terms_file": as_file(same)}, "Nothing in the terms is changed"),
        ({"terms_file": as_file("feez: []\n" + same)}, "terms.yaml, row 1: In the terms, feez"),
        ({"terms_file": as_file("a: [")}, "not valid YAML"),
        ({"terms_file": as_file("")}, "terms.yaml"),
        ({"terms_file": as_file(same + "#" * 2**20)}, "larger than 1 MB"),
    ]:
        assert cause in refusal(bring(officer, **values))
    assert house.mandate.versions.count() == 1


def test_a_request_from_before_another_amendment_is_stale(house, officer):
    asked = bring(officer, ask, bundled="statutory", sections="precision")
    done(bring(officer, bundled="dongfanghong-xinhe", sections="records"))
    assert "since this was drafted" in refusal(approve(colleague(officer), asked))
