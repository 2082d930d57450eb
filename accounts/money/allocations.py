"""Taking the registrar's allocation of a day's income, and telling both sides when it is wrong."""

from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from accounts.books import selectors as books
from accounts.money import selectors
from accounts.money.models import Allocation
from accounts.money.rules import allocation
from accounts.valuation.selectors import visible_days
from custody.access.models import User
from custody.access.roles import Ability
from custody.audit import trail
from custody.core.digests import digest, jsonable
from custody.core.messages import Refusal, msg
from custody.formats.allocations import read_allocation
from custody.portal.forms import UploadField
from custody.workflows.forms import DatedForm
from custody.workflows.steps import Act, Step
from funds.archive import documents
from funds.archive import services as archive
from funds.archive.models import Audience, StoredFile
from funds.duties import services as duties
from funds.registry import selectors as funds
from funds.registry.models import Mandate
from funds.registry.workflows import FundRecords


class Allocations(FundRecords[Allocation]):
    name, tab, filters = "allocations", "money", {"fund": "mandate__fund__code", "date": "day__date"}

    def visible(self, user: User) -> QuerySet[Allocation]:
        return selectors.visible_allocations(user)

    def data(self, user: User, target: Allocation) -> dict[str, Any]:
        return {
            "id": target.pk,
            "fund": target.mandate.fund.code,
            "date": target.day.date,
            "agrees": target.agrees,
            "replayed": target.day.reversal_id is not None,
            "totals": [each._asdict() for each in target.outcome.totals],
            "wrong_count": target.outcome.wrong_count,
        }

    def details(self, user: User, target: Allocation) -> dict[str, Any]:
        return {"wrong": [each._asdict() for each in target.outcome.wrong]}


class AllocationForm(DatedForm):
    file = UploadField(
        label=_("File"), help_text=_("CSV or Excel: 基金账号, 持有份额, 分配收益 and, with classes, 份额类别.")
    )

    def fit(self) -> None:
        self.fields["day"].initial = books.last_closed(books.book_of(self.target))


def _take(act: Act[Mandate]) -> Allocation:
    mandate, file, book = act.target, act["file"], books.book_of(act.target)
    day = books.closed_day(book, act["day"])
    if not visible_days(act.maker, book).filter(pk=day.pk).exists():
        raise Refusal(msg("Send the valuation table of {day} first.", day=day.date))
    if day.is_opening or not day.state.earnings:
        raise Refusal(msg("The books have no income of {day} to allocate.", day=day.date))
    try:
        shares = read_allocation(archive.read(StoredFile.objects.get(pk=file.stored)))
        outcome = allocation.check(shares, day.state.earnings)
    except Refusal as refusal:
        raise refusal.in_file(file.name) from None
    document = documents.file(act.maker, mandate, "income_allocation", file, day=day.date, audience=Audience.RESTRICTED)
    made = mandate.allocations.create(
        day=day, document=document, sender=act.maker, agrees=outcome.agrees, findings=jsonable(outcome)
    )
    facts = {"allocation": made.pk, "date": day.date, "agrees": made.agrees, "digest": digest(made.findings)}
    trail.record(act.actor, "allocation.checked", mandate.scope, **facts)
    _tell(act.actor, made)
    return made


def _tell(actor: User, made: Allocation) -> None:
    mandate, day = made.mandate, made.day.date
    duties.clear_alarms(actor, topic := f"allocation:{mandate.pk}:{day}")
    if not made.agrees:
        message = msg("{fund}, {day}: the allocation of income does not agree with the books.", fund=mandate, day=day)
        # The manager cannot open the result before it has sent its own figures for the day.
        links = {
            mandate.scope: made.get_absolute_url(),
            funds.manager_on(mandate, day).scope: mandate.url("allocations"),
        }
        for scope, link in links.items():
            duties.notify(actor, [scope], topic, str(made.pk), message, link, alarm=True)


ALLOCATIONS = Allocations()
CHECK = Step[Mandate](
    "check_allocation",
    msg("Check an allocation of income"),
    Ability.SEND_FILES,
    _take,
    AllocationForm,
    when=selectors.is_money_fund,
    four_eyes=False,
    intro=msg("The totals must be those of the books, and each account within one fen of its share cut to the fen."),
    place="allocations",
)
