"""The schema is written apart from the views, so these hold the two together."""

import pytest
from django.test import Client
from django.urls import resolve
from drf_spectacular.drainage import GENERATOR_STATS
from drf_spectacular.validation import validate_schema
from jsonschema_rs import Draft202012Validator

from custody.api import catalogue
from custody.api.openapi import Generator, operation_id
from tests.furnished import furnish
from tests.test_every_url import address
from tests.url_rules import RULES
from tests.who import STAFF
from tests.world import signed_in

API = {name: rule for name, rule in RULES.items() if name.startswith("api")}


def operations(schema):
    return {each["operationId"]: each for methods in schema["paths"].values() for each in methods.values()}


def strict(schema):
    """With no members but those described."""
    if isinstance(schema, list):
        return list(map(strict, schema))
    if not isinstance(schema, dict):
        return schema
    closed = {"additionalProperties": False} if "properties" in schema else {}
    return closed | {name: strict(part) for name, part in schema.items()}


def mismatches(schema, described, body):
    whole = strict(described | {"components": {"schemas": schema["components"]["schemas"]}})
    errors = Draft202012Validator(whole, validate_formats=True).iter_errors(body)
    return sorted({f"{[p for p in e.instance_path if isinstance(p, str)]}: {e.message[-200:]}" for e in errors})


def everything(house, side):
    """Someone with every role that can be held together."""
    roles = sorted(who.split()[1] for who in STAFF - {"custodian auditor"} if who.startswith(side))
    return house.staff(*roles, at=getattr(house, side))


def served():
    return Client().get("/api/v1/schema/").json()


def test_the_schema_is_valid_has_no_warnings_and_has_every_route():
    validate_schema(schema := Generator().get_schema(public=True))
    assert not GENERATOR_STATS
    expected = {operation_id(m, name) for name, rule in API.items() for m in ("get", "post") if getattr(rule, m)}
    assert expected - operations(schema).keys() == set()
    assert catalogue.routes().keys() == API.keys()


def test_a_route_that_nobody_has_described_is_a_warning(monkeypatch):
    described = catalogue.routes()
    del described["api_me"]
    monkeypatch.setattr(catalogue, "routes", lambda: described)
    Generator().get_schema(public=True)
    assert GENERATOR_STATS


def _wrong_answer(schema, operation, response):
    if response.status_code != 200:
        return mismatches(schema, {"$ref": "#/components/schemas/Problems"}, response.json())
    content, kind = operation["responses"]["200"]["content"], response["Content-Type"].partition(";")[0]
    if kind not in content:
        return [kind]
    return mismatches(schema, content[kind]["schema"], response.json()) if kind == "application/json" else []


def _wrong_fields(operation, response):
    """What the schema says of a form, against the form as it is fitted to a record."""
    if response.status_code != 200:
        return []
    said, fitted = list(operation["requestBody"]["content"].values())[-1]["schema"], response.json()["fields"]
    unknown = set() if said["additionalProperties"] else fitted["properties"].keys() - said["properties"].keys()
    return [f"{name} is not required" for name in set(said["required"]) - set(fitted["required"])] + sorted(unknown)


@pytest.mark.django_db
@pytest.mark.slow
def test_every_answer_and_every_form_is_as_described(running):
    things, schema, wrong = furnish(running), served(), {}
    described = operations(schema)
    for side in ("custodian", "manager"):
        client = signed_in(everything(running, side))
        for name, rule in API.items():
            url = address(name, things)
            if any(who.startswith(side) for who in rule.get):
                wrong[side, name] = _wrong_answer(schema, described[operation_id("get", name)], client.get(url))
            elif "/actions/" in resolve(url).route and any(who.startswith(side) for who in rule.post):
                wrong[side, name] = _wrong_fields(described[operation_id("post", name)], client.options(url))
    assert not (found := [f"{where}: {what}" for where, what in wrong.items() if what]), "\n".join(found)
    assert len(wrong) > 300


def test_an_undescribed_or_mistyped_member_is_noticed(house):
    schema, fund = served(), signed_in(house.maker).get("/api/v1/funds/").json()["results"][0]
    bodies = (fund, fund | {"colour": "red"}, fund | {"effective": "March"})
    assert [len(mismatches(schema, {"$ref": "#/components/schemas/Fund"}, each)) for each in bodies] == [0, 1, 1]


@pytest.mark.parametrize(
    ("language", "title", "introduction"),
    [("en", "API reference", "The same roles"), ("zh-hans", "接口文档", "下方的接口说明和按钮为英文")],
)
def test_the_viewers_frame_and_introduction_are_in_the_readers_language(house, language, title, introduction):
    for reader in (None, house.sender):
        page = signed_in(reader, language).get("/api/v1/docs/").text
        assert f'<html lang="{language}' in page.lower()
        assert f"<title>{title}" in page
        assert introduction in page
