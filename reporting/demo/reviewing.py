"""The sample staff at their daily review. The last days are played at once, and the earlier ones by the worker."""

from pathlib import Path

from django.db import transaction
from django.utils import translation

from accounts.books import selectors as books
from accounts.books.models import Book, Day
from accounts.valuation import selectors, services, signoff
from accounts.valuation.models import Review, SignOff
from accounts.valuation.rules.layout import workbook
from custody.access import approvals
from custody.access.models import User
from funds.intake import services as intake
from funds.registry import selectors as funds
from funds.registry import services as registry
from reporting.demo import cast, mistakes
from reporting.demo.cast import SampleFund

JOB = "demo.history"
RECENT = 8
_NOTE = "样例数据：基金、机构与人员均为虚构"


def play_recent(fund: SampleFund, book: Book, outbox: Path) -> None:
    for age, day in reversed(list(enumerate(books.days(book).reverse()[:RECENT]))):
        mistake, ending = fund.planted.get(age, ("", "signed"))
        play = Play(fund, day)
        if ending == "awaited":
            outbox.mkdir(exist_ok=True)
            (outbox / play.name).write_bytes(play.table("price"))
        else:
            play.review(mistake, ending)


def play_history(_: int) -> None:
    """Each day before the first that has a table, the latest first, so that it can stop and go on."""
    for fund in cast.FUNDS:
        book = Book.objects.get(mandate__fund__code=fund.code, mandate__organisation__is_sample=True)
        first = book.reviews.exclude(table=None).earliest("date").date
        for day in books.days(book).filter(date__lt=first).reverse():
            with transaction.atomic():
                registry.lock_fund(book.mandate)  # before any audit chain
                Play(fund, day).review("", "signed")


class Play:
    def __init__(self, fund: SampleFund, day: Day) -> None:
        self.fund, self.day, self.mandate = fund, day, day.book.mandate
        ours, theirs = cast.PREFIXES[fund.custodian], cast.PREFIXES[fund.manager]
        names = (f"{ours}.maker", f"{ours}.checker", f"{theirs}.accountant")
        self.maker, self.checker, self.sender = (User.objects.get(username=name) for name in names)
        self.name = f"估值表_{fund.code}_{day.date:%Y%m%d}.xlsx"

    def table(self, mistake: str) -> bytes:
        decimals = funds.latest_terms(self.mandate).precision.decimals
        stated = mistakes.plant(selectors.our_statement(self.day), mistake, decimals)
        with translation.override("zh-hans"):
            return workbook(stated, self.fund.manager, self.fund.name, self.day.date, decimals, [_NOTE])

    def send(self, mistake: str) -> Review:
        file = intake.receive(self.sender, self.mandate.organisation, self.name, self.table(mistake), self.mandate)
        intake.load(self.sender, file)
        return self.day.book.reviews.get(date=self.day.date)

    def review(self, mistake: str, ending: str) -> None:
        review, outcome, note = self.send(mistake), SignOff.CONFIRMED, ""
        if ending == "open":
            return
        if mistake:
            services.comment(self.sender, review, mistakes.REMARKS[mistake])
        if ending == "corrected":
            review = self.send("")
        assert review.comparison
        for found in review.comparison.breaks.all():
            services.explain(self.maker, found, f"管理人说明：{mistakes.REMARKS[mistake]}")
        if ending == "dissent":
            outcome, note = SignOff.DISSENT, "管理人所用价格与约定的估值来源不符，双方当日未能达成一致。"
        approval = signoff.request(self.maker, review.comparison, outcome, note)
        if ending != "requested":
            approvals.approve(self.checker, approval, approval.digest)
