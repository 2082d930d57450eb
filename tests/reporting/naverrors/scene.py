"""A fund whose NAV was published wrong."""

from accounts.valuation import signoff
from custody.runtime import signing
from funds.intake import corrections
from reporting.periodic import issuing
from tests.world import OPERATOR

ORDERS = """
    确认编号,份额类别,申请日期,确认日期,交收日期,业务类型,确认份额,确认金额
    F3,A,2024-03-07,2024-03-11,2024-03-11,申购,100000,102000
    F4,A,2024-03-07,2024-03-11,2024-03-11,赎回,300000,306000
"""
FOUND = {
    "first": "2024-03-07",
    "last": "2024-03-08",
    "found_on": "2024-03-12",
    "origin": "calculation",
    "cause": "收盘价有误",
}


def misvalue(house):
    """Both sides signed the 7th at 1.020, on a price that was 0.20 too high. Corrected, it is 1.010."""
    issuing.install_certificate(OPERATOR, house.custodian, signing.self_signed(house.custodian.name))
    for on in ("2024-03-07", "2024-03-08"):
        house.approve(signoff.request(house.maker, house.send_table(on).comparison, "confirmed"))
    house.load(ORDERS)
    return house


def correct(house):
    file = house.receive("日期,证券代码,价格\n2024-03-07,608801.SH,10.20", house.maker)
    house.approve(corrections.request_load(house.maker, file, "更正"))
