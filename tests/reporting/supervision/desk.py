"""Both sides' supervision staff, at work on a house's fund."""

from functools import cached_property

from custody.core.dates import DAY, business_today
from reporting.supervision import selectors
from reporting.supervision.rules import notes
from tests.steps import created, done, take
from tests.world import OPERATOR, day, run_jobs

PAPER = ("决议.txt", "董事会决议".encode())


class Desk:
    def __init__(self, house):
        self.house = house

    @cached_property
    def supervisor(self):
        return self.house.staff("supervision")

    @cached_property
    def compliance(self):
        return self.house.staff("compliance", at=self.house.manager)

    def results(self, on=None, **wanted):
        found = notes.data(selectors.checked(OPERATOR, self.house.mandate, day(on)).results)
        return [row for row in found if wanted.items() <= row.items()]

    def cases(self, **wanted):
        return list(selectors.breaches(self.house.mandate).filter(**wanted))

    def on_fund(self, user, step, **data):
        return take(user, "funds", self.house.code, step, **data)

    def raise_case(self, by=None):
        today = business_today()
        notice = {
            "title": "未按约定提供资料",
            "text": "请纠正。",
            "correct_by": today + 9 * DAY,
            "reply_by": today + DAY,
        }
        return created(self.on_fund(by or self.supervisor, "complain" if by else "raise_case", day=today, **notice))

    def send_list(self, kind, typed, first="2024-03-01", by=None):
        return created(self.on_fund(by or self.compliance, "send_list", kind=kind, typed=typed, first=first))

    def put_in_force(self, kind, typed, first="2024-03-01"):
        sender, other = self.compliance, self.supervisor
        sender, other = (other, sender) if kind == "own_related_parties" else (sender, other)
        done(take(other, "lists", self.send_list(kind, typed, first, sender), "acknowledge", day=first))
        run_jobs()

    def ask_consent(self, kind, subject, amount):
        days = {"first": business_today(), "last": business_today() + 30 * DAY}
        asked = {"kind": kind, "subject": subject, "amount": amount, "note": "价格公允", "file": PAPER}
        return created(self.on_fund(self.compliance, "ask_consent", **asked, **days))
