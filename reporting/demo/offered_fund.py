"""A new fund that its custodian has accepted, and that is on offer."""

from django.db import transaction

from accounts.registration.workflows import APPLICATIONS
from custody.access.actors import System
from custody.access.models import User
from custody.core.dates import DAY, business_today
from funds.registry import selectors as funds
from funds.registry.models import Fund
from funds.registry.workflows import FUNDS
from reporting.demo import builder, cast, records
from reporting.demo.records import take

FUND = cast.SampleFund(
    "980008", "样例长川丰泽定期开放债券型证券投资基金", "huaan-niannianying", cast.SOUTH, cast.RIVER, 0, {}
)


def play(_: int) -> None:
    records.furnish(0)  # it does nothing once there is an application
    _offer()


@transaction.atomic
def _offer() -> None:
    if Fund.objects.filter(code=FUND.code).exists():
        return
    take(FUND.custodian, "officer", APPLICATIONS, "accept", records.apply(FUND))
    builder.grant(FUND, User.objects.exclude(organisation=None))
    today, mandate = business_today(), funds.find_mandate(System.OPERATOR, FUND.code)
    offering = {"registration": "样例许可第0088号", "first": today, "last": today + 21 * DAY}
    take(FUND.manager, "compliance", FUNDS, "offer", mandate, **offering)
    take(FUND.custodian, "officer", FUNDS, "request_account", mandate, kind="custody_bank")
