"""The limits on a request, in the portal and in the API."""

import io

import pytest
from django import forms
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import reverse

from custody.access.roles import Role
from custody.formats.limits import MB
from funds.archive.models import StoredFile
from tests.world import signed_in

BOUNDED, CSRF = "custody.portal.intake.bounded", "django.middleware.csrf.CsrfViewMiddleware"
MULTIPART, FORM = "multipart/form-data; boundary=x", "application/x-www-form-urlencoded"
ROUTES = ["funds.file_document", "api.funds.file_document"]


class Body(io.BytesIO):
    """One that the test can ask whether it was touched."""

    was_read = False

    def read(self, *size):
        self.was_read = True
        return super().read(*size)


def claim(client, url, length, kind=MULTIPART):
    body = Body(b"--x--")
    given = {"wsgi.input": body, "CONTENT_LENGTH": str(length), "CONTENT_TYPE": kind}
    return client.request(REQUEST_METHOD="POST", PATH_INFO=url, **given), body.was_read


def strict(client):
    """With the CSRF check on and its cookie set, as a browser's request is. The check reads the body."""
    client.handler.enforce_csrf_checks = True
    client.cookies["csrftoken"] = "a" * 32
    return client


def test_the_limits_are_kept_before_the_csrf_check_reads_the_body(settings):
    assert settings.MIDDLEWARE.index(BOUNDED) < settings.MIDDLEWARE.index(CSRF)


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize(
    ("length", "kind", "words"),
    [
        (195 * MB, MULTIPART, "files of this request are larger than 192 MB"),
        (3 * MB, FORM, "larger than 2.5 MB"),
        (3 * MB, "application/json", "larger than 2.5 MB"),
    ],
)
def test_a_request_that_is_too_large_is_refused_unread(house, route, length, kind, words):
    response, was_read = claim(strict(signed_in(house.maker)), house.mandate.url(route), length, kind)
    assert (response.status_code, was_read) == (413, False)
    assert words in (response.json()["problems"][0]["message"] if "api" in route else response.text)


@pytest.mark.parametrize("route", ["funds.send_register", "api.funds.send_register"])
def test_a_register_may_be_far_larger(house, route):
    client, url = signed_in(house.staff(Role.REGISTRAR, at=house.manager)), house.mandate.url(route)
    response, was_read = claim(client, url, 4096 * MB)
    assert was_read and "This field is required" in response.text
    response, was_read = claim(client, url, 4100 * MB)
    assert not was_read and "larger than 4096 MB" in response.text


@pytest.mark.parametrize(("route", "status"), [("funds.send_register", 302), ("api.funds.send_register", 401)])
def test_nothing_is_spooled_for_someone_who_has_not_signed_in(house, route, status):
    response, was_read = claim(strict(Client()), house.mandate.url(route), 3 * MB)
    assert (response.status_code, was_read) == (status, False)


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize(
    ("data", "words"),
    [
        (lambda: {"title": ["a"] * 1010}, "more than 1000 fields"),
        (lambda: {"file": [SimpleUploadedFile("a", b"a") for _ in range(4)]}, "more than 3 files"),
        (lambda: {"title": "a" * 3 * MB}, "larger than 2.5 MB"),
    ],
    ids=["fields", "files", "text"],
)
def test_too_many_parts_are_refused_by_name(house, route, data, words):
    response = signed_in(house.staff(Role.ARCHIVIST)).post(house.mandate.url(route), data())
    assert response.status_code in (400, 413) and words in response.text
    assert not StoredFile.objects.exists()


def test_json_that_is_nested_too_deep_is_refused_by_name(house):
    client, url = signed_in(house.staff(Role.ARCHIVIST)), house.mandate.url(ROUTES[1])
    response = client.post(url, '{"title": ' + "[" * 900 + "]" * 900 + "}", content_type="application/json")
    assert response.status_code == 400 and "more than 32 levels" in response.text


def test_no_form_asks_for_more_files_than_a_request_may_carry(settings):
    def with_heirs(kind):
        return [kind, *(each for heir in kind.__subclasses__() for each in with_heirs(heir))]

    reverse("sign_in")  # imports every view, and so every form
    counts = [sum(isinstance(f, forms.FileField) for f in each.base_fields.values()) for each in with_heirs(forms.Form)]
    assert max(counts) == settings.DATA_UPLOAD_MAX_NUMBER_FILES
