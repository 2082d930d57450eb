"""What goes wrong is said in the reader's language, also where the words are a library's."""

import inspect

import pytest
from django import forms
from django.contrib.auth import password_validation
from django.contrib.auth.forms import AuthenticationForm, PasswordChangeForm
from django.core import validators
from django.test import Client
from django.utils import translation
from rest_framework import exceptions

from custody.access import approvals
from tests.reading import Page, english_in
from tests.world import signed_in


def failures(house, language, settings, monkeypatch):
    client, unguarded = signed_in(house.maker, language), Client(enforce_csrf_checks=True)
    unguarded.cookies["django_language"] = language
    yield 400, client.get("/", headers={"host": "not a name"})
    yield 403, client.get("/staff/")
    yield 403, unguarded.post("/sign-in/")
    yield 404, client.get("/none/")
    yield 413, client.post("/", {f"f{n}": "" for n in range(settings.DATA_UPLOAD_MAX_NUMBER_FIELDS + 1)})
    monkeypatch.setattr(approvals, "visible", None)  # which the menu needs too
    client.raise_request_exception = False
    yield 500, client.get("/inbox/")
    settings.REQUESTS_A_MINUTE = 0
    yield 429, client.get("/")


@pytest.mark.parametrize("language", ["zh-hans", "en"])
def test_each_error_page_has_the_portals_look_and_the_readers_language(house, language, settings, monkeypatch):
    for status, response in failures(house, language, settings, monkeypatch):
        page = Page(response)
        assert (response.status_code, len(page.tree.find_class("masthead"))) == (status, 1)
        assert page.tree.findtext(".//h1").isascii() == bool(page.english()) == (language == "en"), status


def classes(module, base):
    return [each for _, each in inspect.getmembers(module, inspect.isclass) if issubclass(each, base)]


def test_the_libraries_own_messages_have_chinese():
    kinds = (forms.CharField, forms.IntegerField, forms.DateField, forms.TimeField, forms.DateTimeField)
    fields = [forms.Field, *classes(forms, (*kinds, forms.ChoiceField)), forms.FileField]
    texts = [text for field in fields for text in field.default_error_messages.values()]
    texts += [*AuthenticationForm.error_messages.values(), *PasswordChangeForm.error_messages.values()]
    texts += [*validators.DecimalValidator.messages.values(), validators.ProhibitNullCharactersValidator.message]
    texts += [each.message for each in classes(validators, validators.BaseValidator)]
    texts += [each.default_detail for each in classes(exceptions, exceptions.APIException)]
    numbers = dict.fromkeys(("max", "limit_value", "show_value", "length", "value", "username"), 2)
    with translation.override("zh-hans"):
        said = [str(text) or text % numbers for text in texts]  # a plural is empty until it has its number
        with pytest.raises(forms.ValidationError) as weak:
            password_validation.validate_password("123456")
        rules = weak.value.messages + password_validation.password_validators_help_texts()
    assert [text for text in said if text.isascii()] + [text for text in rules if english_in(text)] == []
