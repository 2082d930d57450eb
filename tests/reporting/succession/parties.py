"""A fund's two sides, taking the steps of its events through the API."""

from functools import cached_property

from accounts.books import selectors as books
from custody.access.models import Organisation
from custody.workflows.steps import workflows
from reporting.succession import selectors
from reporting.succession.models import Change
from tests.funds.archive.shelf import on
from tests.steps import created, done, read, take
from tests.world import day

PAPER = ("文件.txt", "文件".encode())


def with_paper(user, workflow, key, step, **data):
    """Brings a file wherever the step asks for one."""
    asks = "file" in workflows[workflow].steps[step].form.base_fields
    return take(user, workflow, key, step, **{"file": PAPER if asks else None} | data)


class Parties:
    def __init__(self, house):
        self.house, self.code = house, house.code

    @cached_property
    def officer(self):
        return self.house.staff("account_officer")

    @cached_property
    def signer(self):
        return self.house.staff("signer", at=self.house.manager)

    @cached_property
    def settler(self):
        return self.house.staff("settlement")

    def newcomer(self, side, name):
        """One who represents a company that has nothing to do with the fund yet."""
        company = Organisation.objects.create(side=side, name=name)
        return self.house.staff("signer" if side == "manager" else "account_officer", at=company, granted=False)

    def on_fund(self, user, step, **data):
        return with_paper(user, "funds", self.code, step, **data)

    def begin(self, side, reason="disqualified", since="2024-03-04"):
        return created(self.on_fund(self.officer, "begin_change", side=side, reason=reason, day=since))

    def change(self, pk, step, user=None, **data):
        return with_paper(user or self.officer, "changes", pk, step, **data)

    def meeting(self, pk, step, user=None, **data):
        return with_paper(user or self.officer, "meetings", pk, step, **data)

    def call(self, matter, **data):
        usual = {"convener": "custodian", "day": "2024-03-05", "record_date": "2024-03-08", "held_on": "2024-04-08"}
        return self.on_fund(self.officer, "call_meeting", matter=matter, motion="议案", **usual | data)

    def totals(self, last):
        return selectors.totals(books.closed_day(self.house.book, day(last)).state)._asdict()

    def state(self, side, successor, first="2024-03-11"):
        """An interim party, as far as the custodian's statement of the assets."""
        pk = self.begin(side)
        done(self.change(pk, "appoint_interim", name=successor, day="2024-03-05"))
        done(self.change(pk, "fix_date", day=first))
        done(self.change(pk, "state"))
        return pk

    def replace(self, newcomer, when=None):
        """From 2024-03-11."""
        with on(when):
            pk = self.state(newcomer.employer.side, newcomer.employer.name)
            for user in (newcomer, self.signer) if newcomer.is_custodian else (newcomer,):
                done(self.change(pk, "agree", user, **self.totals("2024-03-08")))
            done(self.change(pk, "hand_over"))
        return Change.objects.get(pk=pk)

    def status(self, workflow, pk):
        return read(self.officer, workflow, pk)["status"]

    def duty(self, kind):
        return self.house.mandate.duties.get(kind=kind, is_lapsed=False)
