"""Every parser of outside input, with sound samples for the property tests to damage."""

import io
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from decimal import Decimal
from importlib.resources import files
from itertools import product
from typing import NamedTuple

from PIL import Image

from accounts.payments.rules import collateral
from benchmarks.drafting import pdf_of, word_of
from custody.core import attributes, words
from custody.core.messages import Refusal, verbatim
from custody.formats import cells, known, name_lists, pictures
from custody.formats.allocations import read_allocation
from custody.formats.detect import read_file
from custody.formats.documents import read_text
from custody.formats.json_text import read_json
from custody.formats.registers import open_register
from custody.formats.tables import read_cell
from custody.runtime import signing
from funds import terms
from funds.archive import contents
from funds.terms import answers, drafting, wording, yaml_text
from reporting.dayend.forms import read_period
from reporting.demo import dbase
from reporting.periodic.rules import workbook
from reporting.periodic.rules.periods import Span
from tests.custody.formats import excesses, test_chinaclear, test_plain_tables, test_trial_balances
from tests.custody.formats.registrar import balance, balances, confirmation, typed_file
from tests.custody.formats.samples import (
    DOTTED,
    UNDOTTED,
    as_csv,
    as_html,
    as_mhtml,
    as_spreadsheet_ml,
    as_xlsx,
    grid,
)
from tests.reporting.periodic import test_workbook as reports


class Parser(NamedTuple):
    #: From bytes to a result, or a refusal.
    read: Callable
    #: Each is read without a refusal.
    samples: Sequence[bytes]
    #: How many cases to try, beside the others: less where one case is slow.
    share: float = 1


def table(content):
    read = read_file(content)
    assert all(str(problem).encode() for problem in read.problems)
    if read.kind == "valuation_table":
        assert all(each.quantity.is_finite() and each.value.is_finite() for each in read.positions)
        read.remainders()
    return read


def register(content):
    if (read := open_register(io.BytesIO(content), 1 << 20)) is None:
        raise Refusal(verbatim("no register"))
    batches = list(read.batches())
    assert all(re.fullmatch(r"\d+\.\d\d", units) for batch in batches for units in batch.units)
    if read.problems:
        raise Refusal(*read.problems)
    return batches


def agreed(content):
    """With what the portal does to any terms that it has taken."""
    read = terms.parse(content)
    assert all(yaml_text.rows_of(content, [("schema_version", 0)]))
    assert terms.validate(read.model_dump(mode="json")) == read
    return [f"{item.label}{item.value}".encode() for item in wording.describe(read)]


def typed(read):
    """A form gives text with no NUL in it."""
    return lambda content: read(content.decode(errors="replace").replace("\0", ""))


def cell(text):
    readers = [getattr(cells, name) for name in dir(cells) if name.startswith("as_")]
    for read in readers:
        with suppress(Refusal):
            read(cells.clean(text))
    return text


def csv(*texts):
    return [as_csv(grid(text)) for text in texts]


def filled(layout):
    """All of a layout's columns, each with the first of these values that it takes."""

    def value(column):
        offers = ["2024-06-05"] if column.read is cells.as_date else []
        offers += ["601111.SH"] * (column.name == "security") + ["10", "是", "AAA", "股票", "2024-06-05 10:00"]
        try:
            column.read("?")
        except Refusal as refusal:  # a column of set words lists them
            offers += str(refusal.problems[0].message.values.get("allowed", "")).split(", ")
        for offer in offers:
            with suppress(Refusal):
                read_cell(column, offer)
                return offer
        return ""

    return as_csv([[column.heading for column in layout.columns], list(map(value, layout.columns))])


def picture(kind):
    Image.linear_gradient("L").resize((12, 8)).save(output := io.BytesIO(), kind)
    return output.getvalue()


def as_xls(rows):
    places = product(range(len(rows)), range(max(map(len, rows))))
    texts = {(down, across): text for down, across in places for text in rows[down][across : across + 1] if text}
    return excesses.xls({place: float(text) if text.isdecimal() else text for place, text in texts.items()})


STATEMENTS = (
    """账号：9900970001|户名：测试一号基金|2024-03-04 至 2024-03-07
    交易时间|借方发生额|贷方发生额|余额|对方户名|对方账号|摘要|流水号
    2024-03-04 09:00:00|0.00|1,500.50|11500.50|甲证券|7700000001|划款|1
    2024-03-05 09:00:00|200.00||11300.50|乙基金|7700000002|费用|2
    总笔数：2|期初余额：10000.00|期末余额：11300.50""",
    """记账日|借/贷|发生额（元）|账面余额（元）|对手方名称|附言
    20240305|借|200.00|11300.50|乙基金|费用
    20240304|贷|1500.50|11500.50|甲证券|划款""",
    """交易日|付款人名称|付款人账号|收款人名称|收款人账号|交易金额|交易后余额
    2024/3/4|甲证券|7700000001|测试一号基金|9900970001|1500.50|11500.50
    2024/3/5|测试一号基金|9900970001|乙基金|7700000002|200.00|11300.50""",
)
HOLDERS = """持有人名册
    日期|基金代码|份额类别|基金账号|持有人名称|持有人类型|证件类型|证件号码|持有份额
    2024-03-08|970001|A|A01|张三|个人|身份证|990000198001011234|1200.50
    2024-03-08|970001|C|A02|青禾公司|机构|营业执照|91990000MA00000000|3.00"""
ALLOCATION = "基金账号|份额类别|持有份额|分配收益\nA01|A|1200.50|0.07\nA02|B|3|-0.01\n合计||1203.50|0.06"
AGREEMENT = """青禾远见债券型证券投资基金托管协议
基金管理人：青禾基金管理有限公司
基金托管人：南湾银行股份有限公司
三、基金托管人对基金管理人的业务监督和核查
（1）本基金持有一家公司发行的证券，其市值不超过基金资产净值的10%；
（2）本基金投资于债券的比例不低于基金资产的百分之八十；
基金管理人应当在10个交易日内进行调整。
六、指令的发送、确认及执行
基金管理人应在15:00前发送指令，并至少提前2个工作小时。
八、基金资产净值计算和会计核算
基金份额净值的计算精确到0.0001元，小数点后第5位四舍五入。错误偏差达到基金份额净值的0.25%时，应当报中国证监会备案；达到0.5%时，应当公告。
基金托管人在收到季度报告后7个工作日内完成复核。
十一、基金费用
本基金的管理费按前一日基金资产净值的0.30%年费率计提。托管费按前一日基金资产净值的0.10%的年费率计提，于次月前5个工作日内支付。
C类基金份额的销售服务费年费率为0.40%。
十二、基金份额持有人名册的保管
基金份额持有人名册的保存期不少于20年。
"""
_DAY = {"FundCode": "970001", "UpdateDate": "20240308", "NAV": "1.0000", "TotalFundVol": "100"}
REGISTRAR = [
    typed_file("04", [confirmation("1", "122", "100", "100"), confirmation("2", "124", "50", "50", Charge="1")]),
    typed_file("06", [{"FundCode": "970001", "DividendAmount": "12.50", "XRDate": "20240308"}]),
    typed_file("07", [_DAY]),
]
REPORT = reports.layout("2024-11")
_REPORT = workbook.write(REPORT, "000123", "样例基金", reports.figures(REPORT))
_REPORT_ROWS = [[cells.as_text(each) for each in row] for rows in reports.sheets("2024-11").values() for row in rows]
PDF = pdf_of([AGREEMENT.splitlines()[:4], AGREEMENT.splitlines()[4:8]])
_WORD = excesses.members(word_of(AGREEMENT, "托管协议"))
WORD = excesses.zipped({name: b"<a/>" if "Effects" in name else part for name, part in _WORD.items()})
PICTURES = [picture(kind) for kind in ("PNG", "JPEG", "TIFF", "BMP", "GIF")]
TERMS = [(files("funds.terms") / f"bundled/{name}.yaml").read_bytes() for name in terms.bundled_names()]

PARSERS = {
    "plain tables": Parser(table, [*csv(*test_plain_tables.TABLES.values()), *map(filled, known.TABLES)], 3),
    "valuation tables": Parser(table, csv(UNDOTTED, DOTTED), 2),
    "statements": Parser(table, csv(*STATEMENTS), 2),
    "trial balances": Parser(table, csv(test_trial_balances.TWO_COLUMNS, test_trial_balances.WITH_DIRECTION)),
    "encodings": Parser(table, [as_csv(grid(UNDOTTED), "\t", name) for name in ("gb18030", "utf-16", "utf-16-be")]),
    "xlsx": Parser(table, [as_xlsx(grid(UNDOTTED)), as_xlsx(grid(STATEMENTS[0]))]),
    "xls": Parser(table, [as_xls(grid(UNDOTTED))]),
    "HTML and XML": Parser(table, [save(grid(UNDOTTED)) for save in (as_html, as_mhtml, as_spreadsheet_ml)]),
    "DBF": Parser(table, [dbase.table([row]) for row, *_ in test_chinaclear.FILES.values()], 2),
    "JR/T 0017": Parser(table, REGISTRAR, 2),
    "registers": Parser(register, [*csv(HOLDERS), as_html(grid(HOLDERS)), balances(balance("A1", "970001", 150))], 2),
    "allocations": Parser(lambda content: list(read_allocation(content)), [*csv(ALLOCATION), as_xls(grid(ALLOCATION))]),
    "lists": Parser(
        lambda content: name_lists.read_list(content, name_lists.PARTIES), csv("名称|结算方式\n甲证券|券款对付")
    ),
    "report workbooks": Parser(
        lambda content: workbook.read(content, REPORT, "000123"), [_REPORT, as_csv(_REPORT_ROWS)]
    ),
    "documents": Parser(read_text, [PDF, AGREEMENT.encode("gb18030")]),
    "Word": Parser(read_text, [WORD], 0.3),
    "drafting": Parser(typed(drafting.draft), [AGREEMENT.encode()]),
    "text for searching": Parser(
        lambda content: [contents.text_of(content).encode()], [PDF, as_xls(grid(HOLDERS))], 0.5
    ),
    "pictures": Parser(lambda content: (pictures.page_count(content), pictures.page_picture(content, 1)), PICTURES),
    "PDF as pictures": Parser(lambda content: pictures.page_picture(content, 1), [PDF], 0.2),
    "terms": Parser(agreed, TERMS, 0.4),
    "JSON": Parser(read_json, ['{"amount": 12.50, "count": 3, "lines": [{"名称": "甲\\u4e59"}, null]}'.encode()]),
    "certificates": Parser(lambda content: signing.install(1, content), [signing.self_signed("甲银行")], 0.5),
    "cells": Parser(typed(cell), [b"(1,234.50)", "2024年6月5日".encode(), b"25/06/2024", b"45000", b"SH601111"]),
    "amounts in words": Parser(
        typed(lambda text: [words.fault(Decimal("10500.05"), text)]), [words.spell(Decimal("10500.05")).encode()], 0.5
    ),
    "typed lists": Parser(
        typed(lambda text: name_lists.read_typed(text, name_lists.SECURITIES)), [b"601111.SH\n1.SZ"], 0.5
    ),
    "collateral": Parser(typed(collateral.read), [b"601111.SH 1,000\n019001.SH,20"], 0.5),
    "classes": Parser(typed(lambda text: answers.read_classes(text.split())), [b"A C=0.40%"], 0.5),
    "ratings": Parser(typed(attributes.read_rating), [b"AA+(sf)"], 0.3),
    "report periods": Parser(typed(Span.parse), [b"2024Q3", b"2024-11", b"2024H1"], 0.5),
    "open periods": Parser(typed(read_period), [b"2024-03-04..2024-03-08"], 0.5),
}
