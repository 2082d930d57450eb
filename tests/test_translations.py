"""The Chinese catalogue keeps step with the source. `scripts/translations.py` syncs and compiles it."""

import csv
import re
from string import Formatter

import pytest
from django.utils import translation

from accounts.books.engine.chart import ACCOUNTS
from scripts.translations import python_texts, source_texts, template_texts, translations


@pytest.fixture(scope="module")
def texts():
    return set(source_texts())


@pytest.fixture(scope="module")
def catalogue():
    return translations()


def placeholders(text):
    braces = {(name, spec, conversion) for _, name, spec, conversion in Formatter().parse(text) if name is not None}
    return braces | set(re.findall(r"%\(\w+\)[sd]", text))


def test_texts_are_found_when_nested_chosen_or_in_an_f_string():
    source = """msg("a {x}", x=msg("b")); f"{_('c')}!"; _("d" if x else "e"); print("f"); _(name)"""
    assert sorted(python_texts(source)) == ["a {x}", "b", "c", "d", "e"]


def test_texts_are_found_in_every_form_that_a_template_has():
    source = """{% translate "it's 1%" as a %}{% blocktranslate %}b {{ n }}{% endblocktranslate %}{{ x|add:_("c") }}"""
    assert list(template_texts(source)) == ["it's 1%%", "b %(n)s", "c"]
    with pytest.raises(ValueError, match="no plurals"):
        list(template_texts("{% blocktranslate count n=n %}a{% plural %}b{% endblocktranslate %}"))


def test_every_source_text_has_a_translation(texts, catalogue):
    assert texts
    assert sorted(text for text in texts if not catalogue.get(text)) == []


def test_the_catalogue_has_no_stale_entry(texts, catalogue):
    assert sorted(catalogue.keys() - texts) == []


def test_a_translation_keeps_its_placeholders_and_their_formats(catalogue):
    changed = {
        english: chinese
        for english, chinese in catalogue.items()
        if chinese and placeholders(english) != placeholders(chinese)
    }
    assert changed == {"{english}{chinese:.0}": "{english:.0}{chinese}"}


def test_django_serves_the_compiled_catalogue(catalogue):
    with translation.override("zh-hans"):
        assert translation.gettext("Unit NAV") == catalogue["Unit NAV"] == "份额净值"


def test_accounts_have_their_official_names(catalogue, shared):
    with (shared / "law/chart-of-accounts.csv").open(encoding="utf-8-sig") as file:
        official = {row["code"]: row["name"] for row in csv.DictReader(file)}
    assert {code: catalogue[name.template] for code, name in ACCOUNTS.items()} == official
