"""Both sides' reporting staff, at work through the API."""

import re
from datetime import date

import pypdfium2
from django.utils import translation

from accounts.books import selectors as books
from accounts.valuation import selectors as valuation
from accounts.valuation import signoff
from accounts.valuation.rules.layout import workbook as valuation_table
from custody.access.roles import Role
from custody.runtime import signing
from funds import terms
from funds.archive import services as archive
from reporting.dayend import takeon
from reporting.periodic import issuing, recomputing, reports
from reporting.periodic.rules import workbook
from reporting.periodic.rules.layout import Place
from reporting.periodic.rules.periods import Span
from tests.steps import created, done, read, take
from tests.world import FLOWS, OPERATOR, House

TEXT = ("报告.txt", "样例报告正文".encode())


def place(text):
    return Place(*text.split("/"))


def words(pdf):
    """Without the spaces and line breaks that the layout puts in."""
    pages = pypdfium2.PdfDocument(pdf)
    return re.sub(r"\s", "", "".join(page.get_textpage().get_text_range() for page in pages))


def pdf_of(issue):
    return archive.read(issue.pdf.stored)


def sign_days(house):
    """Each day that is still unsigned, with a right table if it has none."""
    for review in house.book.reviews.filter(outcome="").order_by("date"):
        comparison = review.comparison or house.send_table(review.date).comparison
        house.approve(signoff.request(house.maker, comparison, "confirmed"))


def taken_on_at_midsummer():
    """A fund that holds only cash, was taken on three days before the half-year's end, and is closed through it."""
    source = House("970009", custodian="丙银行")
    source.load(FLOWS)
    source.close("2024-03-01")
    with translation.override("zh-hans"):
        stated = valuation.our_statement(source.review("2024-03-01").day)
        table = valuation_table(stated, "丁基金", "新基金", date(2024, 6, 26), 3)
    agreed = terms.bundled("huaan-niannianying")
    applied = takeon.Application(agreed, "970001", date(2024, 3, 1), "新基金", "乙基金", "甲银行")
    house, (mandate, _) = House("970008"), takeon.take_on(OPERATOR, applied, ("opening.xlsx", table))
    house.mandate, house.fund, house.code, house.book = mandate, mandate.fund, "970001", books.book_of(mandate)
    house.close("2024-06-30")
    return house


class Desk:
    def __init__(self, house):
        self.house, self.mandate = house, house.mandate
        self.sender, self.reviewer = house.staff(Role.FUND_ACCOUNTANT, at=house.manager), house.staff(Role.REPORTING)
        issuing.install_certificate(OPERATOR, house.custodian, signing.self_signed(house.custodian.name))

    def figures(self, period):
        return recomputing.recompute(self.mandate, Span.parse(period)).figures

    def workbook(self, period, changes=None, figures=None):
        """The custodian's own figures with these changes, and 0 for those that it does not have."""
        layout = recomputing.layout_of(self.mandate, Span.parse(period))
        known = {p: n for p, n in (self.figures(period) if figures is None else figures).items() if n is not None}
        stated = {each: 0 for table in layout.tables for each in table.places} | known
        stated |= {place(text): figure for text, figure in (changes or {}).items()}
        return "数据.xlsx", workbook.write(layout, self.house.code, self.house.fund.name, stated)

    def offer(self, period, **fields):
        fields = {"text": TEXT, "workbook": fields.get("workbook") or self.workbook(period)} | fields
        return take(self.sender, "funds", self.house.code, "submit_report", period=period, **fields)

    def submit(self, period, **fields):
        return created(self.offer(period, **fields))

    def disclose(self, kind="notice", name="样例公告"):
        return created(
            take(self.sender, "funds", self.house.code, "submit_disclosure", kind=kind, name=name, text=TEXT)
        )

    def send(self, submission, step, **fields):
        return done(take(self.sender, "submissions", submission, step, **fields))

    def review(self, submission, step, **fields):
        return done(take(self.reviewer, "submissions", submission, step, **fields))

    def read(self, submission):
        return read(self.sender, "submissions", submission)

    def exceptions(self, submission):
        checks = (each for each in self.read(submission)["checks"] if each["verdict"] != "agrees")
        return {f"{c['table']}/{c['line']}/{c['column']}": (c["verdict"], c["theirs"], c["ours"]) for c in checks}

    def duty(self, kind, period=None):
        return self.mandate.duties.get(kind=kind, **({"period": period} if period else {}))

    def report(self, kind, period):
        reports.draft_ended(self.mandate.pk)
        return self.mandate.reports.get(kind=kind, period=period)

    def issue(self, report, **fields):
        return take(self.reviewer, "reports", report.pk, "issue", **fields)

    def last_issue(self):
        return self.mandate.issues.latest("pk")
