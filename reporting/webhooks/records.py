"""What a delivery carries: its record's row in the API's list, through the selector that the list uses."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from django.urls import reverse

from accounts.valuation import api as valuation
from custody.access import approvals
from custody.access.api import approval_data
from custody.access.models import User
from custody.access.roles import Ability
from custody.workflows.steps import workflows
from funds.duties import selectors as duties
from funds.duties.api import notice_data
from funds.intake import api as intake
from funds.intake.selectors import visible_files
from reporting.webhooks.kinds import KINDS, PING


class Record(NamedTuple):
    path: str
    data: dict[str, Any]


def _of_workflow(name: str, user: User, pk: int) -> Record | None:
    found = workflows[name].visible(user).filter(pk=pk).first()
    return Record(reverse(f"api.{name}.record", args=[pk]), workflows[name].data(user, found)) if found else None


def _file(user: User, pk: int) -> Record | None:
    found = visible_files(user).filter(pk=pk).first()
    return Record(reverse("api_file", args=[pk]), intake.file_data(found)) if found else None


def _review(user: User, pk: int) -> Record | None:
    if found := valuation.verdicts(user).filter(pk=pk).first():
        data = valuation.verdict_data(found)
        return Record(data["url"], data)
    return None


def _approval(user: User, pk: int) -> Record | None:
    found = approvals.visible(user).filter(pk=pk).first()
    return Record(reverse("api_approval", args=[pk]), approval_data(found)) if found else None


def _notice(user: User, pk: int) -> Record | None:
    found = duties.visible(user).filter(pk=pk).first()
    return Record(reverse("api_notices"), notice_data(found)) if found else None


_READERS: dict[str, Callable[[User, int], Record | None]] = {
    "file": _file,
    "review": _review,
    "instruction": partial(_of_workflow, "instructions"),
    "case": partial(_of_workflow, "cases"),
    "duty": partial(_of_workflow, "duties"),
    "document": partial(_of_workflow, "documents"),
    "approval": _approval,
    "notice": _notice,
    PING: lambda user, pk: Record(reverse("api_me"), {}),
}


def read(user: User, kind: str, pk: int) -> Record | None:
    """None unless the user may read it now."""
    ability = Ability.ENTER if kind == PING else KINDS[kind].ability
    return _READERS[kind.partition(".")[0]](user, pk) if user.can(ability) else None
