"""What the manager owes during a launch, under 《证券投资基金法》."""

from collections.abc import Iterator
from datetime import date

from accounts.registration.launch import PLACE, stated
from custody.access.roles import Ability
from custody.core.dates import business_today
from custody.core.messages import Message, msg
from funds.duties.calendar import Owed
from funds.registry.models import Mandate
from funds.terms.parts import Period


def owed(mandate: Mandate) -> Iterator[Owed]:
    if not hasattr(mandate, "application"):
        return
    offering, report, failure = (stated(mandate, step) for step in ("offer", "report", "fail"))

    def duty(kind: str, title: Message, arises: date, days: int, article: str, done: date | None) -> Owed:
        clause, within = f"《证券投资基金法》{article}", Period(count=days, unit="days")
        link = mandate.url(PLACE)
        return Owed(kind, PLACE, "manager", title, arises, within, clause, link, done, ability=Ability.APPLY)

    if failure:
        if failure["raised"]:
            yield duty(
                "refund",
                msg("Refund the investors, with interest"),
                failure["day"],
                30,
                "第六十条",
                stated(mandate, "refund").get("day"),
            )
        return
    if offering and (ended := report.get("ended", offering["last"])) <= business_today():
        yield duty(
            "capital_verification",
            msg("Engage a firm to verify the capital"),
            ended,
            10,
            "第五十八条",
            report.get("day"),
        )
    if report:
        yield duty(
            "fund_filing",
            msg("File the verification report with the regulator"),
            report["day"],
            10,
            "第五十八条",
            stated(mandate, "take_effect").get("day"),
        )
