"""One of everything that an address can name."""

import io
from decimal import Decimal

from django.urls import reverse
from PIL import Image

from accounts.books import adjustments
from accounts.books.engine.chart import Key
from accounts.books.engine.records import Line
from accounts.books.models import Trade
from accounts.valuation import signoff
from accounts.valuation.models import SignOff
from funds.archive import clearing
from funds.archive import services as archive
from funds.archive.models import Disposal
from funds.market.models import Price
from reporting.demo import registers
from tests.areas import AREAS
from tests.funds.archive.shelf import LONG_AGO, on
from tests.steps import ask, created, done, take
from tests.world import OPERATOR, day, run_jobs, signed_in


def _records(house):
    officer, archivist, code = house.staff("account_officer"), house.staff("archivist"), house.code
    picture = io.BytesIO()
    Image.new("RGB", (8, 8)).save(picture, "PNG")
    contract = {"category": "major_contract", "file": ("合同.png", picture.getvalue()), "day": "2024-03-01"}
    letter = {"category": "correspondence", "file": ("函.txt", "函".encode()), "day": "2024-03-01"}
    paper = {"kind": "other", "issuer": "某银行", "number": "1", "amount": "1", "place": "A", "day": "2024-03-01"}
    done(take(archivist, "funds", code, "export", purpose="检查"))
    earlier, later = (registers.send(house.mandate, archivist, day(each)) for each in ("2024-03-01", "2024-03-08"))
    done(take(archivist, "funds", code, "receive_paper", **paper))
    return {
        "account": done(take(officer, "funds", code, "request_account", kind="custody_bank"))["id"],
        "document": created(take(house.sender, "funds", code, "file_document", **contract)),
        "filing": ask(officer, "funds", code, "file_document", audience="both", **letter).json()["approval"]["id"],
        "first": 1,
        "custodian": house.custodian.pk,
        "clearing": _clearing(house, archivist),
        "paper": house.mandate.papers.get().pk,
        "duty": house.mandate.duties.get(kind="original").pk,
        "export": house.mandate.exports.get().pk,
        "register": later.pk,
        "earlier_register": earlier.pk,
        "delivery": _delivery(house, archivist),
    }


def _clearing(house, archivist):
    with on(LONG_AGO):
        upload = archive.store(OPERATOR, house.custodian, b"never filed")
    done(take(archivist, "archives", house.custodian.pk, "dispose_unfiled", reason="期满", uploads=[upload.pk]))
    clearing.carry_out(made := Disposal.objects.get().pk)
    return made


def _delivery(house, archivist):
    file = ("名册.csv", "持有人名称,持有份额,份额类别\n样例持有人,8000000,A\n".encode())
    done(take(archivist, "funds", house.code, "send_register", file=file, day="2024-03-07"))
    return done(signed_in(archivist).get(reverse("api.register-deliveries")))["results"][0]["id"]


def _application(house):
    user = house.staff("compliance", at=house.manager)
    details = {"code": "970009", "name": "测试新基金", "planned_effective": "2024-06-03", "start_from": "statutory"}
    pk = done(take(user, "organisations", house.manager.pk, "apply", custodian=house.custodian.pk, **details))["id"]
    for category in ("fund_contract", "custody_agreement"):
        body = done(
            take(user, "applications", pk, "enclose", category=category, file=("a.txt", b"a"), day="2024-03-01")
        )
    done(take(user, "applications", pk, "submit"))
    return {"manager": house.manager.pk, "application": pk, "enclosure": body["enclosures"][0]["id"]}


def furnish(house):
    signed, broken = house.send_table("2024-03-07"), house.send_table("2024-03-08", "price")
    house.approve(signoff.request(house.maker, signed.comparison, SignOff.CONFIRMED))
    lines = [Line(Key("6605"), Decimal(10)), Line(Key("1002"), Decimal(-10))]
    house.approve(adjustments.request_voucher(house.maker, house.mandate, day("2024-03-11"), "汇划费", lines))
    run_jobs()
    trade = Trade.objects.filter(book=house.book).first()
    line = house.book.lines.exclude(source=None).first()
    things = {
        **_records(house),
        **_application(house),
        "code": house.code,
        "day": broken.date,
        "signed_day": signed.date,
        "sign_off": SignOff.objects.get().pk,
        "break": broken.comparison.breaks.get().pk,
        "approval": signoff.request(house.maker, broken.comparison, SignOff.DISSENT, "价格不符").pk,
        "member": house.maker.pk,
        "trades_file": trade.source_id,
        "table_file": broken.table.file_id,
        "prices": "prices",
        "price": Price.objects.first().pk,
        "trades": "trades",
        "trade": trade.pk,
        "entry": line.entry_id,
        "line": line.pk,
        "voucher": house.book.vouchers.get().pk,
    }
    for area in AREAS:
        things |= area.furnish(house)
    return things
