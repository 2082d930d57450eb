"""Brings the Chinese catalogue up to date with the source, compiles it, and lists what is still untranslated."""

import ast
import io
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po
from django.utils.translation.template import templatize

ROOT = Path(__file__).parent.parent
CATALOGUE = ROOT / "custody/locale/zh_Hans/LC_MESSAGES/django.po"
PACKAGES = ("custody", "funds", "accounts", "reporting")
MARKERS = {"_", "gettext", "gettext_lazy", "gettext_noop", "msg"}
#: What Django's `templatize` leaves of `translate`, `blocktranslate` and `_("…")`.
IN_TEMPLATE = re.compile(r"""\b(gettext|ngettext|pgettext|npgettext|_)\(u?('(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")""")


def _literals(node: ast.expr) -> Iterator[str]:
    match node:
        case ast.Constant(str(text)):
            yield text
        case ast.IfExp(body=one, orelse=other):
            yield from (*_literals(one), *_literals(other))


def python_texts(source: str) -> Iterator[str]:
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Call(ast.Name(name) | ast.Attribute(attr=name), [first, *_]) if name in MARKERS:
                yield from _literals(first)


def template_texts(source: str) -> Iterator[str]:
    for function, literal in IN_TEMPLATE.findall(templatize(source)):
        if function not in MARKERS:
            raise ValueError(f"The catalogue holds no plurals and no contexts. Reword {literal}.")
        yield ast.literal_eval(literal)


def source_texts() -> Iterator[str]:
    for package in PACKAGES:
        for pattern, texts in (("*.py", python_texts), ("*.html", template_texts)):
            for path in (ROOT / package).rglob(pattern):
                yield from texts(path.read_text())


def translations() -> dict[str, str]:
    with CATALOGUE.open("rb") as file:
        return {str(message.id): str(message.string) for message in read_po(file) if message.id}


def write(known: dict[str, str]) -> list[str]:
    """Gives the texts that have no translation."""
    catalogue = Catalog(
        "zh_Hans", header_comment="# The portal in Chinese. `make translations` keeps it in step.", fuzzy=False
    )
    for text in sorted(set(source_texts())):
        catalogue.add(text, known.get(text, "")).flags.clear()
    body = io.BytesIO()
    write_po(body, catalogue, width=0, omit_header=True)
    header = f'{catalogue.header_comment}\nmsgid ""\nmsgstr "Content-Type: text/plain; charset=utf-8\\n"\n\n'
    CATALOGUE.write_text(header + body.getvalue().decode().rstrip() + "\n")
    with CATALOGUE.with_suffix(".mo").open("wb") as compiled:
        write_mo(compiled, catalogue)
    return [str(message.id) for message in catalogue if message.id and not message.string]


if __name__ == "__main__":
    missing = write(translations())
    print("\n".join(missing))
    sys.exit(bool(missing))
