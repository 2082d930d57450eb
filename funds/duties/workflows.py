from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from custody.access.models import User
from custody.access.roles import Ability
from custody.core.dates import business_today
from custody.core.messages import Refusal, msg
from custody.workflows.forms import DatedForm, ReasonForm
from custody.workflows.steps import Act, Facts, Step
from funds.duties import selectors
from funds.duties.models import Duty
from funds.registry.models import Mandate
from funds.registry.workflows import FundRecords


class Duties(FundRecords[Duty]):
    name, tab = "duties", "fund_duties"
    filters = {
        "fund": "mandate__fund__code",
        "kind": "kind",
        "party": "party",
        "due_from": "due__gte",
        "due_to": "due__lte",
        "outstanding": {"true": selectors.OUTSTANDING, "false": ~selectors.OUTSTANDING},
    }

    def visible(self, user: User) -> QuerySet[Duty]:
        return selectors.visible_duties(user)

    def caption(self, target: Duty) -> str:
        return f"{target.mandate.fund.code} {target.title}"

    def data(self, user: User, target: Duty) -> dict[str, Any]:
        return selectors.duty_data(target)


def _waive(act: Act[Duty]) -> None:
    Duty.objects.filter(pk=act.target.pk).update(waiver=act.approval)


class BacklogForm(ReasonForm, DatedForm):
    def fit(self) -> None:
        self.fields["day"].label = _("Due before")


def _backlog(act: Act[Mandate]) -> QuerySet[Duty]:
    return act.target.duties.filter(selectors.OUTSTANDING, due__lt=act["day"]).order_by(*selectors.BY_DATE)


def _check_backlog(act: Act[Mandate]) -> Facts:
    if not (facts := [(duty.title, duty.due) for duty in _backlog(act)]):
        raise Refusal(msg("Nothing that was due before {day} is still owed.", day=act["day"]))
    return facts


def _waive_backlog(act: Act[Mandate]) -> None:
    _backlog(act).update(waiver=act.approval)


DUTIES = Duties()
WAIVE = Step[Duty](
    "waive",
    msg("Waive"),
    Ability.MANAGE_FUNDS,
    _waive,
    ReasonForm,
    check=lambda act: [(msg("Duty"), act.target.title), (msg("Due"), act.target.due)],
    when=lambda duty: duty.status in ("open", "overdue"),
    intro=msg("For a duty that does not apply, or was met before the fund came into this system."),
)
WAIVE_BACKLOG = Step[Mandate](
    "waive_backlog",
    msg("Waive earlier duties"),
    Ability.MANAGE_FUNDS,
    _waive_backlog,
    BacklogForm,
    _check_backlog,
    intro=msg("For all that was due before the fund came into this system, and was met outside it."),
    place="fund_duties",
    offered=lambda user, mandate: mandate.duties.filter(selectors.OUTSTANDING, due__lt=business_today()).exists(),
)
