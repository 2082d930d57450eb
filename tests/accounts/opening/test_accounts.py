import pytest
from django.urls import reverse

from accounts.opening.kinds import KINDS, Parties, fits, plain_number
from accounts.opening.models import Account, Number
from custody.access.roles import Role
from custody.formats.documents import read_text
from custody.runtime import verification
from funds.archive import services as archive
from funds.archive.models import Document
from funds.terms import bundled
from tests.steps import approve, ask, colleague, created, done, read, refusal, take
from tests.world import House, signed_in

FUND, SEALS, DAY = "测试970001号基金", "托管业务专用章", "2024-03-04"
DEPOSIT = """
    合同编号,业务类型,对手方,起息日,到期日,本金,年利率(%),计息基准
    D1,定期存款,丁银行股份有限公司,2024-03-04,2024-06-04,1000000,2.00,360
"""


class Request:
    """A request for an account, and the custodian's officer who sees it through."""

    def __init__(self, house, kind="custody_bank", by=None, **data):
        self.officer = house.staff(Role.ACCOUNT_OFFICER)
        self.id = created(take(by or self.officer, "funds", house.code, "request_account", kind=kind, **data))
        self.name = self.record["name"]

    def take(self, step, by=None, **data):
        return take(by or self.officer, "accounts", self.id, step, **data)

    def open(self, number, step="open", **data):
        return self.take(step, **{"day": DAY, "name": self.name, "seals": SEALS, "number": number} | data)

    def opened(self, number, **data):
        done(self.open(number, **data))
        return self

    def close(self, balance=0):
        return self.take("close", day="2024-03-08", reason="销户", balance=balance)

    def add_papers(self, *categories, by=None):
        for name in categories:
            done(self.take("add_paper", by, category=name, file=(f"{name}.txt", name.encode()), day="2024-02-01"))

    @property
    def record(self):
        return read(self.officer, "accounts", self.id)


def test_an_account_goes_through_every_step(house):
    signer = house.staff(Role.SIGNER, at=house.manager)
    account, noted = Request(house, by=signer), {"day": DAY, "reason": "见来函"}
    account.add_papers(*account.record["missing_papers"], by=signer)
    details = {"name": FUND, "seals": SEALS}
    for step, data, status in [
        ("check", details, "checked"),
        ("submit", {"day": DAY}, "submitted"),
        ("reject", noted, "requested"),
        ("check", details | {"seals": "财务专用章"}, "checked"),
        ("submit", {"day": DAY}, "submitted"),
        ("open", details | {"day": DAY, "number": "1100 6000-１２３４"}, "open"),
        ("change", details | noted | {"number": "110060001234", "seals": "新印鉴"}, "open"),
        ("freeze", noted, "frozen"),
        ("unfreeze", noted, "open"),
        ("close", noted | {"balance": 0}, "closed"),
    ]:
        done(account.take(step, **data))
        assert account.record["status"] == status
    record = read(signer, "accounts", account.id)
    assert (record["number"], record["seals"], record["actions"]) == ("110060001234", "新印鉴", [])
    (form,) = (each["id"] for each in record["documents"] if each["category"] == "account_form")
    issued = Document.objects.get(pk=form).latest
    text = "".join(read_text(archive.read(issued.stored)).split())
    assert issued.number == 2
    for part in ("开户申请书", FUND, "甲银行", "乙基金", "财务专用章", "五(三)2", account.officer.username):
        assert part in text
    assert "新印鉴" in signed_in(signer).get(reverse("account", args=[account.id])).text
    assert not any(verification.verify().values())


def test_the_checklist_follows_the_terms(house):
    Request(house, "securities_sh").opened("D890000001")
    client = signed_in(house.sender)
    items = client.get(house.mandate.url("api_checklist")).json()["checklist"]
    assert {item["kind"] for item in items} == set(KINDS)
    assert {item["kind"]: item["account"] and item["account"]["status"] for item in items if item["required"]} == {
        "custody_bank": None,
        "securities_sh": "open",
        "securities_sz": None,
        "settlement_reserve": None,
        "ccdc_custody": None,
    }
    assert "D890000001" in client.get(house.mandate.url("accounts")).text


def test_a_second_request_waits_for_the_first_to_be_withdrawn(house):
    first = Request(house)
    assert "already has" in refusal(take(first.officer, "funds", house.code, "request_account", kind="custody_bank"))
    assert "which institution" in refusal(take(first.officer, "funds", house.code, "request_account", kind="other"))
    done(first.take("withdraw", reason="误报"))
    assert Request(house).record["status"] == "requested"


def test_the_check_needs_the_papers_the_right_name_and_the_seals(house):
    first, second = (Request(house, "term_deposit", institution="丁银行") for _ in range(2))
    assert len(refusal(first.take("check", name=FUND, seals=SEALS)).splitlines()) == 4
    first.add_papers(*first.record["missing_papers"])
    assert refusal(second.take("check", name=FUND, seals=SEALS)) == "A paper is missing: Deposit agreement"
    assert f"One that keeps it: {FUND}" in refusal(first.take("check", name="乙基金", seals=SEALS))
    assert "reserved seals" in refusal(first.take("check", name=FUND))
    assert not Document.objects.filter(category="account_form").exists()


def test_the_manager_deals_with_the_institution_only_where_it_is_responsible(house):
    signer = house.staff(Role.SIGNER, at=house.manager)
    unit, reserve = Request(house, "trading_unit", institution="戊证券"), Request(house, "settlement_reserve")
    for account in (unit, reserve):
        account.add_papers(*account.record["missing_papers"])
        assert account.take("check", signer, name=account.name).status_code == 403
        done(account.take("check", name=account.name))
    done(unit.take("submit", signer, day=DAY))
    assert "The custodian opens this account" in refusal(reserve.take("submit", signer, day=DAY))


def test_another_tenant_sees_no_account(house):
    account, stranger = Request(house), House("970002", "丙银行", "丁基金").staff(Role.ACCOUNT_OFFICER)
    client = signed_in(stranger)
    assert client.get(reverse("api.accounts")).json()["count"] == 0
    assert client.get(reverse("account", args=[account.id])).status_code == 404
    assert client.get(house.mandate.url("api_checklist")).status_code == 404
    assert account.take("withdraw", stranger, reason="x").status_code == 404


@pytest.mark.parametrize(
    ("agreement", "bank"),
    [
        ("dongfanghong-xinhe", "fund"),
        ("fangzheng-huli", "fund"),
        ("gongyin-jiazhi", "fund"),
        ("guojin-xinying", "custodian"),
        ("huaan-niannianying", "fund"),
    ],
)
def test_each_agreement_allows_one_way_to_name_each_account(agreement, bank):
    terms = bundled(agreement)
    parties = Parties(terms.fund_name, terms.custodian, terms.manager)
    names = {
        "fund": terms.fund_name,
        "joint": f"{terms.custodian}—{terms.fund_name}",
        "custodian": f"{terms.custodian}资产托管专户",
        "manager": terms.manager,
    }
    wanted = {"custody_bank": bank, "securities_sz": "joint", "settlement_reserve": "custodian", "ccdc_custody": "fund"}
    for kind, naming in (wanted | {"trading_unit": "manager"}).items():
        assert [way for way, name in names.items() if parties.allow(terms.account_rule(kind).naming, name)] == [naming]


@pytest.mark.parametrize(
    ("kind", "good", "bad"),
    [
        ("custody_bank", "1100 6000 1234", "1100600"),
        ("securities_sh", "d890000001", "0890000001"),
        ("securities_sz", "０８９９０００００１", "899000001"),
        ("settlement_reserve", "B001000001", "B0010"),
        ("ccdc_custody", "00000012345", "0000012345"),
        ("shch_custody", "B1234567", "B123456"),
        ("fund_account", "98A000000001", "98A00000001"),
        ("trading_unit", "12345", "A2345"),
    ],
)
def test_each_kind_has_its_form_of_number(kind, good, bad):
    assert (fits(kind, plain_number(good)), fits(kind, plain_number(bad))) == (True, False)


def test_an_unusual_number_needs_a_reason(house):
    account = Request(house, "securities_sh")
    assert "A letter and 9 digits" in refusal(account.open("12345"))
    assert "4 to 32" in refusal(account.open("1.2E+17", unusual="旧账号"))
    assert not Number.objects.exists()
    assert account.opened("12345", unusual="旧账号").record["number"] == "12345"


def test_a_number_in_use_is_refused_also_when_it_was_taken_while_the_request_waited(house):
    first, second = Request(house), Request(House("970002", "丙银行"))
    asked = ask(second.officer, "accounts", second.id, "open", day=DAY, name=second.name, seals=SEALS, number="1" * 12)
    first.opened("1111 1111 1111")
    assert "already in use" in refusal(approve(colleague(second.officer), asked))
    done(first.close())
    assert "already in use" in refusal(second.open("1" * 12))
    assert (second.record["status"], second.record["number"]) == ("requested", None)


def test_a_mistyped_number_once_corrected_is_free_for_its_true_account(house):
    mistyped, other = Request(house).opened("110060000002"), Request(House("970002"))
    assert "already in use" in refusal(other.open("110060000002"))
    done(mistyped.open("110060000001", "change", reason="录入有误"))
    done(other.open("110060000002"))


def test_a_pooled_account_serves_one_custodians_funds_each_with_its_sub_account(db):
    ours, sister = (House(code, agreed="guojin-xinying") for code in ("970001", "970002"))
    Request(ours).opened("110060001234", sub_account="01")
    second = Request(sister)
    assert refusal(second.open("110060001234")).startswith("sub_account: ")
    assert "sub-account 01 is already in use" in refusal(second.open("110060001234", sub_account="01"))
    second.opened("110060001234", sub_account="02")
    elsewhere, own = Request(House("970003", "丙银行", agreed="guojin-xinying")), Request(House("970004"))
    assert "number 110060001234 is already in use" in refusal(elsewhere.open("110060001234", sub_account="03"))
    assert "number 110060001234 is already in use" in refusal(own.open("110060001234"))
    assert Account.objects.filter(status="open").count() == 2


def test_opening_an_interbank_account_raises_a_filing_that_outlasts_an_amendment(house):
    assert "file" not in Request(house).opened("110060001234").record["actions"]
    account = Request(house, "ccdc_custody").opened("00000012345")
    amendment = {"reference": "补充协议", "signed_on": DAY, "file": ("a.txt", b"a"), "effective": "2024-04-01"}
    done(take(account.officer, "funds", house.code, "amend", ccdc_custody_filing=False, **amendment))
    filings = house.mandate.duties.filter(kind="account_filing")
    assert [(duty.party, duty.clause, duty.status) for duty in filings] == [("custodian", "五(六)", "open")]
    assert "is before" in refusal(account.take("file", day="2024-03-01", reference="备案 1"))
    done(account.take("file", day="2024-03-06", reference="备案 1"))
    assert str(filings.get().done_on) == "2024-03-06"


def test_an_account_with_a_balance_cannot_close(house):
    house.load_first_week()
    house.load(DEPOSIT)
    house.close("2024-03-08")
    for kind, number, institution, cause in [
        ("custody_bank", "110060001234", None, "The books show"),
        ("securities_sh", "D890000001", None, "608801.SH"),
        ("ccdc_custody", "00000012345", None, "288001.IB"),
        ("term_deposit", "220060001234", "丁银行上海分行", "D1 runs until 2024-06-04"),
    ]:
        assert cause in refusal(Request(house, kind, institution=institution).opened(number).close())
    empty = Request(house, "securities_sz").opened("0899000001")
    assert "The statement shows 0.01" in refusal(empty.close("0.01"))
    done(empty.take("freeze", day=DAY, reason="司法冻结"))
    assert "cannot be done" in refusal(empty.close())
    done(empty.take("unfreeze", day=DAY, reason="解冻"))
    done(empty.close())


def test_a_managers_request_and_anyones_paper_or_withdrawal_wait_for_a_second_person(house):
    signer = house.staff(Role.SIGNER, at=house.manager)
    asked = ask(signer, "funds", house.code, "request_account", kind="custody_bank")
    assert (asked.status_code, Account.objects.count()) == (202, 0)
    pk, paper = created(approve(colleague(signer), asked)), {"category": "licence", "file": ("a.txt", b"a"), "day": DAY}
    for user in (signer, house.staff(Role.ACCOUNT_OFFICER)):
        assert ask(user, "accounts", pk, "add_paper", **paper).status_code == 202
        assert ask(user, "accounts", pk, "withdraw", reason="不再需要").status_code == 202
    assert (Document.objects.count(), Account.objects.get().status) == (0, "requested")


def test_a_change_shows_what_it_replaces_and_lapses_if_another_comes_first(house):
    account = Request(house).opened("110060001234")
    same = {"day": DAY, "name": account.name, "reason": "见来函"}
    asked = ask(account.officer, "accounts", account.id, "change", number="1100 6000 9999", seals=SEALS, **same)
    facts = dict(asked.json()["approval"]["facts"])
    assert (facts["Account number"], facts["Reserved seals"]) == ("110060001234 → 110060009999", SEALS)
    done(account.take("change", number="110060001234", seals="新印鉴", **same))
    assert "since this was drafted" in refusal(approve(colleague(account.officer), asked))


def test_a_manager_asks_for_a_closing_and_the_custodian_is_told(house):
    account, signer = Request(house).opened("110060001234"), house.staff(Role.SIGNER, at=house.manager)
    done(account.take("ask", signer, wanted="close", reason="不再使用", file=("销户函.txt", b"letter")))
    assert "The manager asks: Close the account" in signed_in(account.officer).get(reverse("notices")).text
    assert (account.record["status"], [d["title"] for d in account.record["documents"]]) == ("open", ["销户函.txt"])
