"""What the furnished house lacks for every table to have a row, with the optional relations that a list follows."""

from copy import copy
from datetime import date
from itertools import count

from django.utils import timezone

from accounts.books.models import Nav, Placement
from accounts.payments.models import DepositRecord
from accounts.reconciliation.models import Advice, Break
from accounts.valuation import signoff
from accounts.valuation.models import Break as ValuationBreak
from accounts.valuation.models import Comment, SignOff
from custody.access.models import Approval
from custody.access.previews import Preview
from custody.workflows.models import Taken
from custody.workflows.steps import workflows
from funds.archive import services as archive
from funds.archive.models import Disposal, Document
from funds.duties.models import Mail, Notice
from funds.holders.models import Holding
from funds.intake.models import SourceFile
from funds.market.models import CorporateAction, ExchangeRate, Fact
from reporting.distributions.models import Part
from reporting.periodic.models import Issue, Query
from reporting.supervision.models import Letter
from reporting.webhooks.models import Destination, Subscription
from tests.steps import done, take
from tests.url_rules import WORKFLOWS
from tests.world import OPERATOR

DAY = date(2024, 3, 8)
#: A money fund's figures, which the notices of income list.
MONEY = ["1.00", "0.5000", "1.800", None, None, None]


def another(row, **changes):
    made = copy(row)
    for name, value in ({"pk": None} | changes).items():
        setattr(made, name, value)
    made.save()
    return made


def _approval(house):
    """One that nothing else rests on."""
    return another(Approval.objects.filter(scope=house.mandate.scope, decision="approved").earliest("pk"))


def _webhooks(readers):
    """Rows only: no job is asked for, so nothing is sent."""
    for user in readers:
        allowed = Destination.objects.create(organisation=user.employer, url="https://receiver.invalid/")
        made = Subscription.objects.create(user=user, destination=allowed, kinds=[])
        made.deliveries.create(kind="ping", subject=1, path="/api/v1/me/", status="failed", give_up_at=timezone.now())


def _market(house, source):
    own = {"custodian": house.custodian, "source": source, "row": 2}
    CorporateAction.objects.create(**own, security="288001.IB", ex_date="2024-01-02", pay_date="2024-01-02")
    ExchangeRate.objects.create(**own, date=DAY, hkd="0.9")
    Fact.objects.create(**own, subject="608801.SH", date=DAY, stated={})


def _deposits(house, source, document):
    term = {"start_date": "2025-01-02", "maturity_date": "2025-02-03", "principal": 1000, "rate": 2, "basis": 360}
    Placement.objects.create(book=house.book, source=source, row=2, reference="D1", type="deposit", **term)
    records = house.mandate.deposit_records
    for reference in ("D1", "not booked"):
        records.create(reference=reference, what=DepositRecord.AGREEMENT, day=DAY, document=document)
    records.create(reference="D1", what=DepositRecord.CERTIFICATE, day=DAY, paper=house.mandate.papers.get())


def _pool(house):
    Break.objects.update(owner=house.maker)
    for row in (Advice.objects.earliest("pk"), Break.objects.earliest("pk")):
        another(row, mandate=None, feed="reserve")


def _archive(house, document):
    archive.store(OPERATOR, house.custodian, b"not filed yet")
    house.mandate.holds.create(document=document, reason="诉讼", placed_by=house.maker)
    Disposal.objects.create(mandate=house.mandate, reason="期满", approval=_approval(house), certificate=document)
    another(document, retain_until=DAY, retention_years=99)
    paper = house.mandate.papers.get()
    done(take(house.staff("archivist"), "funds", house.code, "count_vault", day="2024-03-08", found=[paper.pk]))


def _papers(house, things, document):
    """A document about each record that lists its own, and an issued one about each that can have it."""
    reader, issue, serials = house.staff("archivist"), Issue.objects.get(), count(2)
    for name in ("accounts", "instructions", "meetings", "changes", "liquidations", "distributions", "nav-errors"):
        record = workflows[name].find(reader, things[WORKFLOWS[name][1]])
        topic = getattr(record, "topic", "")
        paper = another(document, category="manager_report", subject=topic or record.subject)
        pdf = another(document.versions.get(), document=paper)
        about = {"topic": topic} if topic else {"report_id": things["report"]}
        another(issue, pdf=pdf, edition=None, serial=next(serials), approval=_approval(house), **about)


def _histories(house, things):
    """A step in the history of each page that shows one."""
    reader = house.staff("archivist", "account_officer")
    for name, (_, key, _) in WORKFLOWS.items():
        workflow = workflows[name]
        for step in {step.place: step for step in reversed(workflow.steps.values())}.values():
            if key != "manager" and step.place in ("", "vault", "rulebook", "launch"):
                Taken.objects.create(
                    workflow=name,
                    target=workflow.find(reader, things[key]).pk,
                    step=step.name,
                    payload={},
                    preview=Preview(step.title, []).to_json(),
                    maker=house.maker,
                    approval=_approval(house),
                )


def seed(house, things, readers):
    mandate, source = house.mandate, SourceFile.objects.get(pk=things["trades_file"])
    document, people = (
        Document.objects.get(pk=things["document"]),
        {"asked_by": house.maker, "answered_by": house.sender},
    )
    signoff.request(house.maker, house.send_table("2024-03-06").comparison, SignOff.CONFIRMED)
    _market(house, source)
    _deposits(house, source, document)
    _pool(house)
    _archive(house, document)
    _webhooks(readers)
    _papers(house, things, document)
    _histories(house, things)
    mandate.payees.create(purpose="custody", name="甲银行", number="1", bank="甲银行", effective=DAY, letter=document)
    mandate.record_dates.create(occasion="distribution", date=DAY)
    mandate.class_codes.create(code="970101", share_class="A")
    mandate.concentrations.create(date=DAY, percent=30, sender=house.sender)
    Comment.objects.create(
        review=house.review(DAY), author=house.maker, text="已核", about=ValuationBreak.objects.get()
    )
    Query.objects.create(submission_id=things["submission"], text="?", answer="!", answered_at=timezone.now(), **people)
    Letter.objects.update(enclosure=document)
    Holding.objects.update(sealed_id=b"")  # a seal is bound to its row's number, which a copy does not keep
    Nav.objects.update(money=MONEY)
    mandate.duties.filter(pk=mandate.duties.latest("pk").pk).update(kind="papers_asked")
    mandate.distributions.update(status="allotted", allotted_on="2024-03-14", units_from="2024-03-14", accepted_on=DAY)
    Part.objects.update(cash=10, reinvested=0, units=0)
    Notice.objects.filter(scope=mandate.scope, ability="read_funds").update(is_alarm=True)
    Mail.objects.create(notice=Notice.objects.filter(scope=mandate.scope).earliest("pk"), user=readers[0])
