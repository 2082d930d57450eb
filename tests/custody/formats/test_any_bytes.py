"""Any bytes give a result or a refusal, in every parser.

The cases are the same on every run. For a long run, or other cases: FUZZ_CASES=2000 FUZZ_SEED=7
"""

import importlib
import inspect
import os
import re
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, seed, settings
from hypothesis import strategies as st

from custody.core.messages import Refusal
from custody.formats import chinaclear, confined, known, registrar
from custody.formats.sheets import ZIP
from custody.runtime import signing
from tests.custody.formats.excesses import members, zipped
from tests.custody.formats.parsers import PARSERS, table

ROOT = Path(__file__).parents[3]
CASES, SEED = int(os.environ.get("FUZZ_CASES", 50)), int(os.environ.get("FUZZ_SEED", 0))

ODD = [
    *(
        "",
        " ",
        "0",
        "-1",
        "0.00",
        "-0",
        ".",
        "1e-9",
        "1e99",
        "9e14",
        "1E+999999999",
        "1e-999999999",
        "nan",
        "snan",
        "inf",
    ),
    *("999999999999999", "99999999999999.99", "0.000000001", "9" * 5000, "²", "①", "٣", "１２", "百", "十十", "%"),
    *("0000-00-00", "9999-12-31", "2024-02-30", "99999999", "0001", "99999", "24:61", "1102", "1102.", "4001"),
    *(
        "合计",
        "单位：亿元",
        "(亿元)",
        "市值",
        "余额",
        "借",
        "单位净值:1.0",
        "总笔数：" + "9" * 5000,
        "\u3000",
        "\u200b",
        "\xa8",
    ),
    *("\0", "\n", "\r", "\t", "\x1a", "\uffff", "\\ud800", '"', "'", '=""', "' ", ",", "{", "{0}", "<", "&#0;"),
    *("[]", "{}", "[[]]", "[1]", "{a: 1}", "{1: 1}", "null", "true", "!!binary a", "!!set {a}", "&a", "*a", "? [a]"),
]
#: A number, a word or a run of Chinese, in any of the encodings that leave ASCII as it is.
TOKEN = re.compile(rb"[\w.+%\x80-\xff-]+")
PLACE = st.integers(0, 1 << 16).map(lambda n: n * 40503)  # Hypothesis favours small numbers, and files are long
TEXTS = st.sampled_from(ODD) | st.text(max_size=6)


def replace_token(content, place, text):
    if not (tokens := list(TOKEN.finditer(content))):
        return content
    token = tokens[place % len(tokens)]
    return content[: token.start()] + text.encode() + content[token.end() :]


def overwrite_token(content, place, text):
    """Everything stays where it was, as fixed widths and offsets need."""
    if not (tokens := list(TOKEN.finditer(content))):
        return content
    start, end = tokens[place % len(tokens)].span()
    return content[:start] + text.encode("gb18030")[: end - start].ljust(end - start) + content[end:]


def replace_value(content, place, text):
    """Of a key in YAML or JSON, so that the key is still known."""
    if not (values := list(re.finditer(rb"(?<=: )(\[[^][]*\]|\{[^{}]*\}|[^,}\n]+)", content))):
        return replace_token(content, place, text)
    value = values[place % len(values)]
    return content[: value.start()] + text.encode() + content[value.end() :]


def overwrite(content, place, noise):
    at = place % (len(content) + 1)
    return content[:at] + noise + content[at + len(noise) :]


def splice(content, place, length):
    at = place % (len(content) + 1)
    return content[:at] + content[max(at + length, 0) :]


def cut(content, place):
    return content[: place % (len(content) + 1)]


def repeat_line(content, place, times):
    lines = content.splitlines(keepends=True) or [b""]
    lines[place % len(lines)] *= times
    return b"".join(lines)


EDITS = st.one_of(
    *(st.tuples(st.just(edit), PLACE, TEXTS) for edit in (replace_token, overwrite_token, replace_value)),
    st.tuples(st.just(overwrite), PLACE, st.binary(min_size=1, max_size=4)),
    st.tuples(st.just(splice), PLACE, st.integers(-40, 40)),
    st.tuples(st.just(repeat_line), PLACE, st.sampled_from([0, 2])),
)


@st.composite
def damaged(draw, samples):
    """In a zip archive it is mostly a part that is damaged, since the checksums would stop anything else."""
    content = samples[draw(st.integers(0, len(samples) - 1))]
    parts = members(content) if content.startswith(ZIP) and draw(st.integers(0, 4)) < 4 else {"": content}
    names = [name for name in parts if not re.search("theme|docProps|Effects|customXml|ettings|fontTable", name)]
    for edit, *arguments in draw(st.lists(EDITS, min_size=1, max_size=4)):
        name = draw(st.sampled_from(names))
        parts[name] = edit(parts[name], *arguments)
    content = parts[""] if "" in parts else zipped(parts)
    return cut(content, draw(PLACE)) if draw(st.integers(0, 9)) == 9 else content


def arbitrary(samples):
    """Alone, or after as much of a sample's start as makes it look like one."""
    starts = st.builds(lambda sample, length: sample[:length], st.sampled_from(samples), st.sampled_from([0, 4, 8, 64]))
    return st.builds(bytes.__add__, starts, st.binary(max_size=200) | st.text(max_size=50).map(str.encode))


@pytest.fixture(autouse=True)
def keys_of_its_own(monkeypatch, tmp_path):
    monkeypatch.setattr(signing, "_path", lambda custodian: tmp_path / "signing.p12")


@pytest.mark.parametrize(("cases", "share"), [(arbitrary, 0.3), (damaged, 1)], ids=["arbitrary", "damaged"])
@pytest.mark.parametrize("name", PARSERS)
def test_any_bytes_give_a_result_or_a_refusal(name, cases, share):
    parser = PARSERS[name]
    count = round(CASES * share * parser.share)

    @seed(SEED)
    @settings(max_examples=count, deadline=None, database=None, suppress_health_check=list(HealthCheck))
    @given(cases(parser.samples))
    def holds(content):
        try:
            assert parser.read(content) is not None
        except Refusal as refusal:
            assert str(refusal).encode()

    holds()


def readers():
    """Public functions that take a file's bytes, in every package that may hold a parser."""
    folders = ["custody/core", "custody/formats", "funds/terms", "accounts/*/rules", "reporting/*/rules"]
    for path in (path for folder in folders for path in ROOT.glob(f"{folder}/**/*.py")):
        module = ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
        for name, function in inspect.getmembers(importlib.import_module(module), inspect.isfunction):
            first = str(next(iter(inspect.signature(function).parameters.values()), ""))
            takes_file = re.search(r": (IO\[bytes\]|bytes|\S*\.Sheet|\S*\.DataFile)$", first)
            takes_text = re.match("read|parse", name) and first == "text: str"
            if (takes_file or takes_text) and function.__module__ == module and not name.startswith("_"):
                yield function


def test_every_sample_is_sound_and_every_reader_is_reached_by_one(monkeypatch):
    monkeypatch.setattr(confined, "run", lambda read, *arguments: read(*arguments))
    monkeypatch.setattr("PIL.Image.MAX_IMAGE_PIXELS", None)
    expected, reached = list(readers()), set()
    sys.setprofile(lambda frame, event, argument: reached.add(frame.f_code))
    try:
        assert all(parser.read(sample) for parser in PARSERS.values() for sample in parser.samples)
    finally:
        sys.setprofile(None)
    assert len(expected) > 25
    missed = {f"{each.__module__}.{each.__name__}" for each in expected if each.__code__ not in reached}
    assert not missed, "add a sample to tests/custody/formats/parsers.py"


def test_every_kind_of_table_has_a_sample():
    kinds = {table(sample).kind for parser in PARSERS.values() if parser.read is table for sample in parser.samples}
    layouts = [*known.TEMPLATES, *(each[0] for each in (*registrar.TYPES.values(), *chinaclear._FILES.values()))]
    assert {layout.kind for layout in layouts} <= kinds
