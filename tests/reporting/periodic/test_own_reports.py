"""The custodian's reports: what they say of the record, and issuing them."""

import io
from datetime import date

import pytest
from asn1crypto import x509
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.serialization import pkcs12
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.validation import SignatureCoverageLevel, validate_pdf_signature
from pyhanko_certvalidator import ValidationContext

from custody.access.roles import Role
from custody.core.messages import Refusal
from custody.formats.sheets import read_sheets
from custody.runtime import signing
from funds.archive import services as archive
from reporting.periodic import issuing
from reporting.periodic.models import Issue
from tests.funds.archive.shelf import damage, on
from tests.reporting.periodic.desk import pdf_of, words
from tests.steps import approve, ask, colleague, done, refusal, take
from tests.test_cases import custody
from tests.world import OPERATOR, House, signed_in


def draft(desk, report, suffix="pdf"):
    return signed_in(desk.reviewer).get(f"/reports/{report.pk}/draft.{suffix}").content


def recognised(user, content):
    return done(signed_in(user).post("/api/v1/issued/check/", {"file": SimpleUploadedFile("a.pdf", content)}))


@pytest.fixture
def issued(desk):
    done(desk.issue(desk.report("monthly", "2024-03")))
    return desk.last_issue()


def test_monthly_statements_give_the_books_figures_as_pdf_and_excel(desk, issued):
    nav, text = desk.house.state("2024-03-31").classes["C"], words(pdf_of(issued))
    assert all(part in text for part in ("资产负债表", "利润表", f"{nav.net_assets:,f}", issued.number, "第1页，共3页"))
    assert ("草稿" in text, words(draft(desk, issued.report)).count("草稿")) == (False, 6)  # twice a page
    cells = [row for sheet in read_sheets(archive.read(issued.workbook.stored)) for row in sheet.rows]
    assert ["期末基金资产净值", nav.net_assets] in [[row[0], row[-1]] for row in cells]
    assert desk.duty("custodian_statement").done_on == date(2024, 4, 1)


def test_the_manager_sees_neither_drafts_nor_the_custodians_statements(desk, issued):
    client = signed_in(desk.sender)
    assert client.get(issued.pdf.url("document_file")).status_code == 404
    assert client.get("/api/v1/issued/").json()["count"] == 0
    assert f"/reports/{issued.report_id}/" not in client.get(desk.mandate.url("fund_reports")).text
    assert not recognised(desk.sender, pdf_of(issued))["is_issued"]


def test_the_archived_bytes_carry_the_custodians_signature_over_the_whole_file(desk):
    bundle = signing.self_signed("样例签名")
    issuing.install_certificate(OPERATOR, desk.house.custodian, bundle)
    done(desk.issue(desk.report("monthly", "2024-03")))
    root = x509.Certificate.load(
        pkcs12.load_pkcs12(bundle, None).cert.certificate.public_bytes(serialization.Encoding.DER)
    )

    def status(content):
        (signature,) = PdfFileReader(io.BytesIO(content)).embedded_signatures
        return validate_pdf_signature(signature, ValidationContext(trust_roots=[root]))

    content = pdf_of(desk.last_issue())
    found = status(content)
    assert (found.intact, found.valid, found.trusted, found.coverage) == (
        *[True] * 3,
        SignatureCoverageLevel.ENTIRE_FILE,
    )
    assert not status(content.replace(b"%PDF-1.7", b"%PDF-1.6", 1)).intact


def test_only_the_exact_bytes_are_recognised_and_only_within_the_tenant(desk, issued):
    content, stranger = pdf_of(issued), House("970002", "丙银行", "丁基金").staff(Role.REPORTING)
    assert recognised(desk.reviewer, content)["issue"]["number"] == issued.number
    others = [(desk.reviewer, content + b"\n"), (desk.reviewer, draft(desk, issued.report)), (stranger, content)]
    assert [recognised(*each)["is_issued"] for each in others] == [False] * 3
    page = signed_in(desk.reviewer).post("/reports/check/", {"file": SimpleUploadedFile("a.pdf", content)})
    assert "Issued by the custodian, and unchanged" in page.text


def test_issuing_again_takes_a_reason_and_a_new_number_and_supersedes(desk, issued):
    assert "correction" in refusal(desk.issue(issued.report))
    done(desk.issue(issued.report, correction="更正编制说明"))
    assert "本件取代托管〔2024〕第0001号。更正编制说明" in words(pdf_of(desk.last_issue()))
    assert desk.last_issue().serial == 2
    assert "no longer stands" in recognised(desk.reviewer, pdf_of(issued))["warnings"][0]


def test_edited_prose_is_printed_as_text_and_voids_a_waiting_approval(desk):
    report = desk.report("monthly", "2024-03")
    asked = ask(desk.reviewer, "reports", report.pk, "issue")
    assert "no glyph" in refusal(take(desk.reviewer, "reports", report.pk, "edit", basis="😀"))
    done(take(desk.reviewer, "reports", report.pk, "edit", basis='<img src="x">另行说明'))
    assert '<imgsrc="x">另行说明' in words(draft(desk, report))
    assert "have changed" in refusal(approve(colleague(desk.reviewer), asked))
    done(take(desk.reviewer, "reports", report.pk, "edit", basis=""))
    assert "未经审计" in words(draft(desk, report))


def test_nothing_is_issued_without_a_valid_certificate_or_of_an_open_period(desk, monkeypatch, tmp_path):
    report = desk.report("monthly", "2024-03")
    with on("2030-01-01"):
        assert "valid only from 2024-03-31" in refusal(desk.issue(report))
        assert "Open valuation days: 20, from 2024-04-01" in refusal(desk.issue(desk.report("monthly", "2024-04")))
    with monkeypatch.context() as patch:
        patch.setattr(signing, "_path", lambda custodian: tmp_path / "none")
        assert "no signing certificate" in refusal(desk.issue(report))
    assert not Issue.objects.exists()


def test_a_failure_in_signing_uses_no_number_and_leaves_the_request_waiting(desk, monkeypatch):
    asked = ask(desk.reviewer, "reports", desk.report("monthly", "2024-03").pk, "issue")
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(signing, "sign", lambda *_: 1 / 0)
        approve(colleague(desk.reviewer), asked)
    done(approve(colleague(desk.reviewer), asked))
    assert desk.last_issue().serial == 1


def test_verify_finds_an_issued_document_whose_record_was_changed(desk, issued):
    assert damage() == []
    with connection.cursor() as cursor:
        cursor.execute("SET CONSTRAINTS ALL IMMEDIATE; ALTER TABLE periodic_issue DISABLE TRIGGER keep_rows")
        Issue.objects.update(serial=7)
    assert damage() == [f"Issued document {issued.pk} is not the one in the audit trail."]


def test_an_operator_installs_a_certificate_from_a_file_with_its_passphrase(house, tmp_path, monkeypatch):
    key, certificate, _ = pkcs12.load_key_and_certificates(signing.self_signed("样例托管部"), None)
    locked = pkcs12.serialize_key_and_certificates(
        None, key, certificate, None, serialization.BestAvailableEncryption(b"pw")
    )
    (path := tmp_path / "bank.p12").write_bytes(locked)
    with pytest.raises(Refusal, match="passphrase is wrong"):
        issuing.install_certificate(OPERATOR, house.custodian, locked, "other")
    monkeypatch.setenv("CUSTODY_CERTIFICATE_PASSPHRASE", "pw")
    assert custody("certificate", "--custodian", "甲银行", "--file", path)["subject"] == "CN=样例托管部"
