"""Filing documents, who sees them, and finding and reading them."""

import io

import pytest
from django.urls import reverse
from PIL import Image

from accounts.valuation import signoff
from benchmarks.drafting import pdf_of, word_of
from custody.access.roles import Role
from custody.audit.models import Event
from custody.formats.workbooks import write_workbook
from funds.archive import documents
from funds.archive import services as archive
from funds.archive.models import Document, StoredFile, Wording
from funds.archive.workflows import DOCUMENTS
from funds.duties.models import Notice
from tests.funds.archive.shelf import damage, filed, filing, replace_manager, titles
from tests.steps import approve, ask, colleague, created, done, read, refusal, take
from tests.world import OPERATOR, House, run_jobs, signed_in

PDF = pdf_of([["托管人应当安全保管基金财", "产，不得擅自动用。"], ["第二页。"]])


def test_a_manager_files_a_document_and_the_custodian_fetches_the_same_bytes(house):
    fields = filing(PDF, "合同.pdf", period="2024Q1")
    asked = ask(house.sender, "funds", house.code, "file_document", **fields)
    request = reverse("api_approval", args=[asked.json()["approval"]["id"]])
    assert (asked.status_code, titles(house.maker), signed_in(house.maker).get(request).status_code) == (
        202,
        set(),
        404,
    )
    assert "second person" in refusal(approve(house.sender, asked))
    done(approve(colleague(house.sender), asked))
    made = signed_in(house.sender).get(request).json()["created"]
    record = read(house.sender, made["list"], made["key"])
    assert (record["title"], record["period"], record["audience"]) == ("合同.pdf", "2024Q1", "both")
    assert signed_in(house.maker).get(record["versions"][0]["url"]).content == PDF
    assert Event.objects.get(name="document.downloaded").actor == f"user:{house.maker.username}"
    assert titles(house.maker, period="2024Q1", category="other", fund=house.code) == {"合同.pdf"}
    assert titles(house.maker, period="2024Q2") == set()
    assert "already filed" in refusal(ask(house.sender, "funds", house.code, "file_document", **fields))


def test_a_managers_new_version_reaches_the_custodian_only_with_a_second_person(house):
    pk = created(take(house.sender, "funds", house.code, "file_document", **filing()))
    asked = ask(house.sender, "documents", pk, "add_version", file=("b.txt", b"second"))
    assert len(read(house.maker, "documents", pk)["versions"]) == 1
    done(approve(colleague(house.sender), asked))
    assert len(read(house.maker, "documents", pk)["versions"]) == 2
    told = Notice.objects.filter(topic=f"document:{pk}")
    assert [each.scope for each in told] == [house.mandate.scope] * 2
    assert ["history" in read(user, "documents", pk) for user in (house.maker, house.sender)] == [True, False]


def test_the_custodian_files_for_itself_alone_and_needs_a_second_person_to_show_the_manager(house):
    def file(title, audience):
        fields = filing(title.encode(), title=title, audience=audience)
        return ask(house.maker, "funds", house.code, "file_document", **fields)

    done(file("底稿", "custodian"))
    asked = file("通知", "both")
    assert (titles(house.maker), titles(house.sender)) == ({"底稿"}, set())
    done(approve(house.checker, asked))
    assert titles(house.sender) == {"通知"}
    assert "Only an archivist" in refusal(file("密件", "restricted"))


def test_a_new_version_keeps_the_old_and_lengthens_retention(house):
    document = filed(house, content=b"first", when="2020-01-01")
    assert "Only the custodian" in refusal(
        take(house.sender, "documents", document.pk, "add_version", file=("a", b"x"))
    )
    assert "same as" in refusal(take(house.maker, "documents", document.pk, "add_version", file=("a", b"first")))
    done(take(house.maker, "documents", document.pk, "add_version", file=("b.txt", b"second")))
    record = read(house.sender, "documents", document.pk)
    assert [signed_in(house.sender).get(v["url"]).content for v in record["versions"]] == [b"first", b"second"]
    assert record["retain_until"] > "2035-01-01"
    assert damage() == []


@pytest.mark.parametrize(("content", "cause"), [(b"", "is empty"), (bytes(2**20 + 1), "larger than 1 MB")], ids=[0, 1])
def test_an_empty_or_oversized_file_is_refused_and_leaves_nothing(house, settings, content, cause):
    settings.LARGEST_FILE = 2**20
    assert cause in refusal(ask(house.sender, "funds", house.code, "file_document", **filing(content)))
    assert not StoredFile.objects.exists()


def reach(user, document):
    """Whether each way to the document, or to its title, is open."""
    client, version = signed_in(user), document.latest
    addresses = [
        document.get_absolute_url(),
        reverse("api.documents.record", args=[document.pk]),
        version.url("document_file"),
        version.url("api_document_file"),
        version.url("document_page", 1),
    ]
    lists = ["/documents/", "/documents/?q=保管", document.mandate.url("fund_documents"), "/api/v1/documents/?q=保管"]
    return {client.get(address).status_code == 200 for address in addresses} | {
        document.title in client.get(address).content.decode() for address in lists
    }


@pytest.mark.parametrize(("audience", "readers"), [("both", 3), ("custodian", 2), ("restricted", 1)])
def test_every_way_to_a_document_is_open_to_its_audience_and_to_nobody_else(house, archivist, audience, readers):
    document = filed(house, "甲字七号", PDF, audience=audience)
    ungranted, rival = house.staff(Role.ARCHIVIST, granted=False), House("970002", "丙银行").staff(Role.ARCHIVIST)
    found = [reach(user, document) for user in (archivist, house.maker, house.sender, ungranted, rival)]
    assert found == [{True}] * readers + [{False}] * (5 - readers)


def test_a_replaced_manager_and_its_successor_each_see_their_own_periods_documents(house):
    old, before = house.sender, filed(house, "甲字七号", PDF, "account_form", subject="account:1")
    new = replace_manager(house)
    form = archive.attach(OPERATOR, house.custodian, "乙字八号", PDF + b"\n")
    after = documents.file_or_replace(OPERATOR, house.mandate, "account_form", form, "account:1")
    found = [reach(user, document) for user in (old, new) for document in (before, after)]
    assert found == [{True}, {False}, {False}, {True}]


def test_the_form_for_a_documents_audience_opens_on_the_present_one(house, archivist):
    address = DOCUMENTS.url("set_audience", filed(house, audience="custodian"))
    assert '<option value="custodian" selected>' in signed_in(archivist).get(address).text


def test_a_version_added_after_the_request_is_not_shown_to_the_manager_on_its_strength(house, archivist):
    document = filed(house, audience="custodian")
    asked = ask(archivist, "documents", document.pk, "set_audience", audience="both")
    done(ask(archivist, "documents", document.pk, "add_version", file=("notes.txt", b"unchecked")))
    assert "Things have changed" in refusal(approve(colleague(archivist), asked))
    assert titles(house.sender) == set()


def test_a_holder_registers_file_does_not_open_from_the_archive(house, archivist):
    document = filed(house, "名册", "张三".encode(), "holder_register")
    assert (titles(archivist), titles(archivist, q="张三"), titles(house.maker)) == ({"名册"}, set(), set())
    assert "张三" not in signed_in(archivist).get(document.get_absolute_url()).text
    for name in ("document_file", "api_document_file"):
        assert signed_in(archivist).get(document.latest.url(name)).status_code == 404


def test_tables_and_confirmations_become_documents_and_the_custodians_files_stay_its_own(running):
    running.send_table("2024-03-08", "price")
    review = running.send_table("2024-03-08")
    running.approve(signoff.request(running.maker, review.comparison, "confirmed"))
    run_jobs()
    theirs = signed_in(running.sender).get("/api/v1/documents/").json()["results"]
    assert {(each["category"], each["period"], len(each["versions"])) for each in theirs} == {
        ("valuation_table", "2024-03-08", 2),
        ("nav_confirmation", "2024-03-08", 1),
    }
    assert Document.objects.filter(category="source_file").count() == 2  # flows and trades, and no market data
    assert titles(running.sender, q="予以确认") == {"净值复核确认_970001_20240308"}


def test_any_part_of_a_chinese_title_is_found_whatever_its_width_and_spaces(house):
    filed(house, "定期存款 协议（２０２４）Ab", b"x")
    filed(house, "招募说明书", b"y")
    for query in ("存款协议", "协议(2024)aB", "（２０２４） 定期"):
        assert titles(house.maker, q=query) == {"定期存款 协议（２０２４）Ab"}
    for query in ("存款 招募", "%", "_"):
        assert titles(house.maker, q=query) == set()


def test_text_is_found_across_line_breaks_in_each_kind_of_file(house):
    text = "安全保管基金财\n产"
    kinds = {
        "pdf": PDF,
        "word": word_of(text, ""),
        "utf-8": text.encode(),
        "gb18030": text.encode("gb18030"),
        "excel": write_workbook(["事项"], [[text]], []),
    }
    for title, content in kinds.items():
        filed(house, title, content)
    filed(house, "unrelated", "基金份额".encode())
    assert titles(house.sender, q="基金财产") == set(kinds)


@pytest.mark.parametrize("number", ["11010119900307123X", "110101 19900307 1234", "1101011990\n03071234"])
def test_an_id_number_in_a_document_is_neither_indexed_nor_previewed(house, number):
    document = filed(house, content=f"经办人身份证{number}，特此授权。".encode())
    assert Wording.objects.get().text == "经办人身份证110" + "*" * 15 + ",特此授权。"
    assert "110" + "*" * 15 in signed_in(house.maker).get(document.get_absolute_url()).text


def test_pdfs_and_pictures_are_previewed_as_pictures_drawn_afresh(house):
    Image.new("CMYK", (2800, 100)).save(scan := io.BytesIO(), "JPEG")
    client = signed_in(house.maker)
    for content, pages in ((PDF, 2), (scan.getvalue(), 1)):
        document = filed(house, content=content)
        last = document.latest.url("document_page", pages)
        assert last in client.get(document.get_absolute_url()).text
        picture = Image.open(io.BytesIO(client.get(last).content))
        assert (picture.format, max(picture.size)) == ("PNG", pytest.approx(1400, abs=1))
        assert client.get(document.latest.url("document_page", pages + 1)).status_code == 404


@pytest.mark.parametrize(
    ("content", "shown"),
    [(b"<script>alert(1)</script>", "&lt;script&gt;"), (PDF[:200], "cannot be shown"), (bytes(99), "cannot be shown")],
    ids=["markup", "cut pdf", "binary"],
)
def test_other_files_are_previewed_as_plain_text_or_not_at_all(house, content, shown):
    assert shown in signed_in(house.maker).get(filed(house, content=content).get_absolute_url()).text
