import json
import re
from decimal import Decimal
from pathlib import Path

import pytest

from custody.core.messages import Refusal
from funds.terms import Terms, bundled, bundled_names, parse, validate
from funds.terms.answers import answered, questions, read_classes

DOCS = Path(__file__).parents[3] / "docs"
# Fees in the order management, custody, sales service; classes; the unit NAV's decimals; the valuation lag.
BUNDLED = {
    "dongfanghong-xinhe": ("1.00 0.15 0.40", "AC", 4, 2),
    "fangzheng-huli": ("floating 0.20", "A", 3, 0),
    "gongyin-jiazhi": ("unstated 0.15", "A", 4, 2),
    "guojin-xinying": ("0.33 0.10 0.25", "A", 4, 0),
    "huaan-niannianying": ("0.70 0.20 0.30", "AC", 3, 0),
    "statutory": ("", "A", 4, 0),
}


def terms(text):
    return parse(f"schema_version: 1\n{text}".encode())


@pytest.mark.parametrize("name", sorted({*BUNDLED, *bundled_names()}))
def test_bundled_terms_hold_their_agreements_figures(name):
    agreed = bundled(name)
    fees = " ".join(str(fee.rate or fee.method) for fee in agreed.fees)
    assert (fees, "".join(agreed.classes), agreed.precision.decimals, agreed.review.valuation_lag) == BUNDLED[name]
    assert all(fee.clause for fee in agreed.fees)
    assert validate(json.loads(agreed.model_dump_json())) == agreed


@pytest.mark.parametrize("name", [name for name in BUNDLED if name != "statutory"])
def test_names_and_rates_are_found_in_the_agreement(shared, name):
    text = "".join((shared / "agreements" / f"{name}.txt").read_text().split())
    agreed = bundled(name)
    assert all(party in text for party in (agreed.fund_name, agreed.manager, agreed.custodian))
    yearly = re.findall(r"([\d.]+)%的?年费率|年费率([\d.]+)%", text)
    assert {fee.rate for fee in agreed.fees if fee.rate} == {Decimal(before or after) for before, after in yearly}


def test_an_unknown_name_is_refused_with_the_known_ones():
    with pytest.raises(Refusal, match="statutory"):
        bundled("../statutory")


def test_a_rate_never_passes_through_a_float():
    assert str(terms("fees: [{kind: custody, rate: 0.10}]").fees[0].rate) == "0.10"
    with pytest.raises(Refusal, match="6 decimal places"):
        terms("fees: [{kind: custody, rate: 0.10000000000000000001}]")


def test_a_leading_zero_does_not_make_a_number_octal():
    assert terms("review: {valuation_lag: 010}").review.valuation_lag == 10


@pytest.mark.parametrize("encoding", ["utf-8-sig", "gb18030", "utf-16"])
def test_terms_are_read_in_the_encodings_of_other_files(encoding):
    assert parse("schema_version: 1\nmanager: 青禾基金\n".encode(encoding)).manager == "青禾基金"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("classes: [A\nmanager: x", "row 3: The terms are not valid YAML"),
        ("manager: !!python/name:os.getcwd", "not valid YAML"),
        ("manager: !!bool perhaps", "not valid YAML"),
        ("manager: !!timestamp soon", "not valid YAML"),
        ("manager: a\nmanager: b", "row 3: The terms give “manager” twice"),
        ("mananger: a", "mananger"),
        ("classes: [A, A]", "named twice"),
        ("fees: [{kind: custody, rate: .nan}]", "fees.0.rate"),
        ("fees: [{kind: custody, rate: -1}]", "fees.0.rate"),
        ("fees: [{kind: custody}]", "needs a rate"),
        ("fees: [{kind: custody, method: unstated}]", "Only a management fee"),
        ("fees: [{kind: custody, rate: 1}, {kind: custody, rate: 2}]", "given twice"),
        ("fees: [{kind: sales_service, rate: 1}]", "needs a class"),
        ("fees: [{kind: sales_service, rate: 1, share_class: C}]", "does not have"),
        ("fees: [{kind: sales_service, rate: 1, share_class: A, excludes: own_managed}]", "no exemption"),
        ("fees: [{kind: management, method: floating}]", "periodic-open"),
        ("review: {report_at: 0.6}", "threshold"),
    ],
)
def test_faulty_terms_are_refused_with_the_cause(text, cause):
    with pytest.raises(Refusal, match=cause):
        terms(text)


def test_a_faulty_limit_is_named_by_its_row_and_title():
    with pytest.raises(Refusal) as refused:
        terms("supervision:\n  limits:\n  - like: one_company\n    title: Banks\n    clause: '3'\n    max: 10%")
    assert str(refused.value) == (
        "row 7: In the terms, limit 1 of the list, “Banks”, at supervision.limits.0.max: "
        "It must be a number, with no unit or percent sign."
    )


def test_terms_pasted_with_no_break_spaces_are_the_same():
    assert terms("review:\n\xa0\xa0valuation_lag:\xa02").review.valuation_lag == 2


@pytest.mark.parametrize("content", [b"", b"- 1", b"schema_version: 2"])
def test_a_file_that_holds_no_terms_of_this_version_is_refused(content):
    with pytest.raises(Refusal, match="In the terms"):
        parse(content)


def test_answers_settle_what_the_agreement_leaves_open():
    silent = bundled("gongyin-jiazhi")
    agreed = answered(silent, Decimal("0.6"), *read_classes(["a", "c＝0.35%"]))
    assert (len(questions(silent)), questions(agreed), agreed.classes) == (2, [], ("A", "C"))
    assert [(str(fee.rate), fee.share_class, fee.excludes) for fee in agreed.fees] == [
        ("0.6", None, "own_managed"),
        ("0.15", None, "own_custodied"),
        ("0.35", "C", None),
    ]


@pytest.mark.parametrize(
    "answer", [{"management_fee": Decimal(1)}, {"classes": ["A"]}, {"sales_fees": {"A": Decimal(1)}}]
)
def test_an_answer_never_overrides_the_agreement(answer):
    with pytest.raises(Refusal, match="already settle"):
        answered(bundled("huaan-niannianying"), **answer)


@pytest.mark.parametrize("spec", ["C=", "C=much", "C=nan", "C=100", "=0.4"])
def test_a_faulty_class_answer_is_refused(spec):
    with pytest.raises(Refusal):
        answered(bundled("statutory"), None, *read_classes([spec]))


def test_the_published_schema_is_current():
    assert json.loads((DOCS / "terms.schema.json").read_text()) == Terms.model_json_schema(), "see docs/terms.md"


def test_the_manuals_example_is_valid():
    example = re.search(r"```yaml\n(.*?)```", (DOCS / "terms.md").read_text(), re.DOTALL)[1]
    assert parse(example.encode()).classes == ("A", "C")
