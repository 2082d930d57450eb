"""More of everything: holdings, the parts of a record, a fund's history, and funds."""

from datetime import date

from django.apps import apps
from django.db.models import F

from accounts.books.models import Book, Nav
from accounts.payments.models import Coverage
from accounts.reconciliation.models import Advice, Break, Match
from accounts.valuation.models import Comment
from custody.runtime import jobs
from custody.runtime.models import Job
from funds.holders.models import Delivery
from funds.intake.models import SourceFile
from funds.registry.models import Mandate
from reporting.naverrors.models import NavError
from reporting.supervision.models import NameList
from tests.lists.copies import Copies, product_models
from tests.lists.seeds import MONEY, another
from tests.world import run_jobs

_LATER = date(2024, 4, 1)
#: Each group is copied by itself, so that the copies belong to the very records that the addresses name.
_PARTS = (
    "books.Line valuation.Break holders.Holding archive.Version payments.Progress registry.TermsVersion",
    "access.User access.Approval workflows.Taken valuation.Comment payments.Signatory periodic.Query",
    "valuation.ManagerTable valuation.Comparison intake.SourceFile registration.Enclosure periodic.Edition",
    "access.Approval supervision.Letter periodic.Issue archive.Document archive.Version",
)
#: These stay while the rest is copied, so that the copies are more of this fund's history.
_THE_FUND = "registry.Fund registry.Mandate registry.TermsVersion registry.Grant books.Book audit.Head"


def _models(names):
    return {apps.get_model(name) for name in names.split()}


def trade_on(house):
    """Real closes, since a day's holdings are in its snapshot. They reach into another month's fees."""
    stocks, bonds = [f"60881{n}.SH" for n in range(2)], [f"28801{n}.IB" for n in range(2)]
    terms = "证券代码,证券名称,证券类别,票面利率(%),起息日,到期日,每年付息次数\n"
    terms += "".join(f"{code},样例{code},股票,,,,\n" for code in stocks)
    house.load(terms + "".join(f"{code},样例{code},国债,3,2024-03-28,2034-03-28,1\n" for code in bonds))
    house.load("日期,证券代码,价格\n" + "".join(f"2024-03-28,{code},100\n" for code in stocks + bonds))
    deals = "".join(f"T{code},2024-03-28,2024-03-29,{code},买入,100,100,0\n" for code in stocks + bonds)
    house.load("成交编号,成交日期,交收日期,证券代码,买卖方向,成交数量,成交价格,应计利息\n" + deals)
    house.close(_LATER)
    review = house.send_table(_LATER, "price")
    run_jobs()
    another(Comment.objects.get(), review=review, about=review.comparison.breaks.first())
    Nav.objects.update(money=MONEY)
    NavError.objects.update(last=_LATER)


def _copy(readers):
    every = set(product_models()) - _models("access.Organisation")
    rows = {model: [row for row in model._base_manager.all() if row not in readers] for model in every}
    for round_, models in enumerate((*map(_models, _PARTS), every - _models(_THE_FUND), every), 1):
        Copies((row for model in models for row in rows[model]), round_).store()


def _renumber_terms():
    """A fund's versions are numbered without gaps."""
    for mandate in Mandate.objects.all():
        for number, pk in enumerate(mandate.versions.order_by("number").values_list("pk", flat=True), 1):
            mandate.versions.filter(pk=pk).update(number=number)


def _link(house, things):
    """What no copy adds to: a record's own list of others."""
    other = Mandate.objects.filter(side="custodian").latest("pk")
    another(Coverage.objects.earliest("pk"), mandate=other)
    SourceFile.objects.get(pk=things["trades_file"]).mandates.add(other)
    house.fund.mandates.create(organisation=house.manager, side="manager", start="2023-01-01", end="2023-12-31")
    house.fund.open_periods.create(first="2025-03-03", last="2025-03-07")
    house.mandate.class_codes.create(code="970102", share_class="C")
    NameList.objects.filter(pk=things["name_list"]).update(entries=[["丙银行", ""], ["丁银行", ""]])
    rows = list(Advice.objects.filter(mandate=house.mandate).values_list("pk", flat=True))
    match, found = Match.objects.get(pk=things["match"]), Break.objects.get(pk=things["ledger_break"])
    match.ours, match.theirs = match.ours * 2, rows
    found.items = [found.items[1], [found.items[1][0] | {"key": str(row)} for row in rows]]
    Delivery.objects.update(snapshot=None, refusal=None)
    for book in Book.objects.all():
        jobs.request("dayend", book.pk)
    Job.objects.update(requested=F("completed") + 1)
    match.save()
    found.save()


def multiply(house, things, readers):
    """After `trade_on`. Gives what the addresses name from then on."""
    _copy(readers)
    _renumber_terms()
    _link(house, things)
    return things | {"day": _LATER}
