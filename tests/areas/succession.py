"""The addresses of `reporting.succession`, and the things that they name."""

from datetime import date

from accounts.books import selectors as books
from funds.archive.models import Document
from reporting.succession.models import Change, Delivery, Liquidation, Meeting
from reporting.succession.selectors import latest_manager
from tests.who import APPLICANTS, ASKERS, FILERS, NOBODY, OFFICER, READERS, Rule

SETTLER = {"custodian settlement"}
RULES = {
    **dict.fromkeys(("fund_events", "fund_papers", "api_standing"), Rule(READERS, arguments="code")),
    **dict.fromkeys(("change", "change_statement", "api_change_statement"), Rule(READERS, arguments="change")),
    **{name: Rule(READERS, arguments=name) for name in ("meeting", "liquidation", "paper_delivery")},
}
WORKFLOWS = {
    "funds": (
        READERS,
        "code",
        {
            "call_meeting begin_change ask_for_papers": ASKERS,
            "rename terminate": OFFICER,
            "send_papers": FILERS,
            "notify_fee_account": {"manager signer"},
        },
    ),
    "meetings": (
        READERS,
        "meeting",
        {"count": OFFICER, "cancel reconvene file announce": APPLICANTS, "record_approval": ASKERS},
    ),
    "changes": (
        READERS,
        "change",
        {"nominate appoint_interim audit": ASKERS, "fix_date state hand_over withdraw": OFFICER, "agree": NOBODY},
    ),
    "liquidations": (
        READERS,
        "liquidation",
        {
            "form_group extend report add_opinions file publish": ASKERS,
            "realise confirm send_back wind_up": OFFICER,
            "pay": SETTLER,
        },
    ),
    "paper-deliveries": (READERS, "paper_delivery", {"accept send_back": OFFICER, "designate": SETTLER}),
}
FIXED_ARGUMENTS = {}
PUBLIC = set()


def furnish(house):
    """Put there directly, since their steps would end the fund or the parties that every other address needs."""
    parties, day = {"mandate": house.mandate, "manager": latest_manager(house.mandate)}, date(2024, 3, 8)
    document = Document.objects.filter(mandate=house.mandate, category="major_contract").first()
    stated = {"stated": books.days(house.book).last(), "statement": document, "handover_on": date(2026, 1, 5)}
    dates = dict.fromkeys(("called_on", "record_date", "held_on"), day)
    made = {
        "meeting": Meeting(**parties, **dates, matter="other", convener="manager", needs_approval=False),
        "change": Change(**parties, **stated, side="manager", reason="contract", arose=day, successor="戊基金"),
        "liquidation": Liquidation(**parties, reason="contract", ended=day),
        "paper_delivery": Delivery(
            **parties, party="manager", message=Liquidation().title.to_json(), document=document, sent_on=day
        ),
    }
    for each in made.values():
        each.save()
    return {name: each.pk for name, each in made.items()}
