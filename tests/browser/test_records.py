"""The less travelled ways through registration, accounts, the vault and the archive, in the portal alone."""

from pathlib import Path

import pytest
import time_machine

from benchmarks.drafting import FORMS
from custody.runtime import verification
from funds.archive import services as archive
from funds.registry.selectors import latest_terms
from tests.accounts.registration.launching import Launch
from tests.browser.pairs import Pair
from tests.browser.test_launch import AGREEMENT, FUND
from tests.funds.archive.shelf import LONG_AGO, filed, on, path_of
from tests.steps import done
from tests.world import OPERATOR, House, as_bytes, run_jobs

pytestmark = pytest.mark.slow


@pytest.fixture
def house(visit):
    yield House()
    assert not any(verification.verify().values())


@pytest.fixture
def in_march():
    with time_machine.travel("2024-03-20 09:00+08:00"):
        yield


def fetch(visitor, link):
    with visitor.page.expect_download() as download:
        visitor.follow(link)
    return Path(download.value.path()).read_bytes()


def test_terms_are_drafted_from_a_pdf_and_from_a_word_file(visit):
    new = Launch()
    done(new.apply(name=FUND))
    manager = Pair(visit, new.manager, "compliance")
    for form, rate in (("pdf", "0.30"), ("docx", "0.45")):
        content = FORMS[form](as_bytes(AGREEMENT).decode().replace("0.30", rate), f"{FUND} 托管协议")
        manager.page.goto(f"/applications/{new.application}/")
        manager.step("draft-terms", file=(f"托管协议.{form}", content[:300]))
        assert manager.page.locator(".alert-danger").count() == 1  # it was cut short
        manager.send(file=(f"托管协议.{form}", content))
        manager.maker.sees(f"{rate}%年费率计提")
        drafted = [manager.page.input_value(f"[name={n}]") for n in ("fund_name", "management_fee", "retention_years")]
        assert drafted == [FUND, rate, "20"]
        manager.maker.shoot(f"records-draft-{form}")


def test_an_offering_fails_and_is_refunded_and_its_account_is_closed(visit, in_march):
    new = Launch().verified()
    officers = Pair(visit, new.custodian, "account_officer", new.fund)
    officers.tab("registration")
    officers.both("fail", day="2024-02-28", raised="200000000", reason="备案未获确认")
    officers.maker.sees("募集失败")
    officers.maker.shoot("records-failed")

    officers.page.goto(f"/accounts/{new.bank}/")
    officers.step("close", reason="募集失败", balance="0")
    officers.maker.sees("200,000,000.00")

    officers.tab("registration")
    proof = ("退款回单.txt", "样例回单")
    officers.step("refund", principal="199999999", interest="35000", file=proof)
    officers.maker.sees("200,000,000.00")
    officers.send(principal="200000000", file=proof)
    officers.approve()
    officers.maker.sees("已退款")
    officers.maker.shoot("records-refunded")

    officers.page.goto(f"/accounts/{new.bank}/")
    officers.both("close", reason="募集失败", balance="0")
    officers.maker.sees("已销户")


def test_an_account_is_changed_frozen_and_closed(visit, house, in_march):
    officers = Pair(visit, house.custodian, "account_officer", house.fund)
    manager = Pair(visit, house.manager, "signer", house.fund)
    manager.tab("accounts")
    manager.both("request-account", kind="term_deposit", institution="样例存款银行")
    manager.page.locator("tbody tr", has_text="样例存款银行").locator("a").first.click()
    manager.both("add-paper", category="deposit_agreement", file=("存款协议.txt", "样例存款协议"))
    manager.maker.sees("存款协议.txt")

    officers.page.goto(manager.page.url)
    officers.both("open", day="2024-03-04", number="660012345678", seals="托管业务专用章")
    officers.step("change", seals="托管业务专用章（新）", reason="更换印鉴")
    officers.maker.sees("托管业务专用章 → 托管业务专用章（新）")
    officers.approve()
    officers.both("freeze", reason="司法冻结")
    assert officers.page.locator("a[href$='/actions/close/']").count() == 0
    officers.maker.shoot("records-frozen")
    officers.both("unfreeze", reason="解除冻结")
    manager.page.reload()
    manager.both("ask", wanted="close", reason="存款已到期")
    officers.page.goto("/notices/")
    officers.maker.follow("管理人申请")
    officers.step("close", reason="存款到期", balance="0.01")
    assert officers.page.locator(".alert-danger").count() == 1
    officers.send(balance="0")
    officers.approve()
    manager.page.reload()
    for text in ("已销户", "托管业务专用章（新）", "司法冻结"):
        manager.maker.sees(text)
    manager.maker.shoot("records-closed")


def test_paper_goes_out_is_lost_is_counted_and_matures(visit, house, in_march):
    keepers = Pair(visit, house.custodian, "settlement", house.fund)
    keepers.page.goto(house.mandate.url("vault"))
    paper = {
        "day": "2024-03-04",
        "issuer": "样例银行",
        "amount": "5000000",
        "maturity": "2024-03-19",
        "place": "一号柜",
    }
    for number in ("CD001", "CD002"):
        keepers.both("receive-paper", number=number, **paper)
    keepers.maker.follow("CD001")
    keepers.both("take-out", day="2024-03-18", taker="样例经办人", reason="到期提示")
    keepers.both("lose", day="2024-03-19", reason="途中遗失")
    keepers.maker.shoot("records-lost")
    keepers.checker.page.goto("/notices/")
    keepers.checker.sees("CD001")
    keepers.both("surrender", reason="挂失后兑付")
    keepers.maker.sees("挂失后兑付")

    keepers.page.goto(house.mandate.url("vault"))
    keepers.step("count-vault")
    assert "CD002" in keepers.page.locator(".alert-danger").inner_text()
    keepers.maker.shoot("records-count")
    keepers.send(note="正在查找")
    keepers.approve()
    assert "CD002" in keepers.page.locator("tr", has_text="正在查找").inner_text()
    keepers.both("count-vault", found=[house.mandate.papers.get(number="CD002").pk])
    keepers.maker.shoot("records-vault")


def test_records_are_held_kept_longer_and_disposed_of(visit, house):
    kept, gone = (filed(house, title, when=LONG_AGO) for title in ("诉讼函件", "过期函件"))
    with on(LONG_AGO):
        upload = archive.store(OPERATOR, house.custodian, b"sent back")
    archivists = Pair(visit, house.custodian, "archivist", house.fund)
    archivists.tab("documents")
    archivists.maker.follow("诉讼函件")
    archivists.step("hold", reason="样例诉讼")
    archivists.both("lengthen", until="2060-12-31", reason="诉讼未了")
    for text in ("2060-12-31", "诉讼未了"):
        archivists.maker.sees(text)
    archivists.maker.shoot("records-held")

    archivists.page.goto(house.mandate.url("retention"))
    archivists.both("release-hold", reason="已结案")
    archivists.step("dispose", documents=[gone.pk], reason="保管期满")
    archivists.maker.shoot("records-disposal-request")
    archivists.approve()
    run_jobs()
    archivists.page.reload()
    archivists.maker.shoot("records-retention")
    archivists.maker.follow("档案销毁证明")
    archivists.maker.shoot("records-certificate")
    assert (path_of(kept).exists(), path_of(gone).exists()) == (True, False)

    archivists.page.goto("/documents/")
    archivists.maker.follow("未归档的上传文件")
    archivists.maker.shoot("records-unfiled")
    archivists.both("dispose-unfiled", uploads=[upload.pk], reason="保管期满")
    run_jobs()
    archivists.page.reload()
    assert fetch(archivists.maker, "PDF").startswith(b"%PDF")
    archivists.page.goto("/audit/?q=销毁")
    archivists.maker.sees("档案已销毁")
    archivists.page.goto("/audit/")
    archivists.maker.shoot("records-audit")


def test_terms_are_downloaded_edited_and_brought_back(visit, house):
    officers = Pair(visit, house.custodian, "account_officer", house.fund)
    officers.tab("terms")
    edited = fetch(officers.maker, "下载 YAML").replace(b"vault_count_months: 3", b"vault_count_months: 1")
    edited = edited.replace("number: 十一(二)".encode(), "number: 补一".encode())
    signed = {"reference": "补充协议一", "file": ("补充协议.txt", "样例"), "effective": "2024-04-01"}
    officers.step("import-terms", **signed, bundled="statutory")
    officers.maker.sees("请勾选")
    officers.maker.shoot("records-import")
    officers.send(**signed, bundled="", terms_file=("terms.yaml", edited))
    officers.maker.sees("3 → 1")
    officers.maker.shoot("records-import-request")
    officers.approve()
    assert latest_terms(house.mandate).records.vault_count_months == 1
