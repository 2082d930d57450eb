"""The accounts that are still to be opened."""

from collections.abc import Iterator

from django.urls import reverse

from accounts.opening.accounts import ACCOUNTS
from accounts.opening.models import Account
from custody.access.models import User
from custody.access.roles import Ability
from custody.core.messages import msg
from funds.duties.work import Queue, Task, Urgency, requested

_NEXT: dict[str, str] = {
    Account.Status.REQUESTED: "check",
    Account.Status.CHECKED: "submit",
    Account.Status.SUBMITTED: "open",
}


def _task(account: Account) -> Task:
    what = msg("{step}: {name}", step=ACCOUNTS.steps[_NEXT[account.status]].title, name=account.kind_name)
    return Task(Urgency.PROMPTLY, what, account.get_absolute_url(), account.mandate)


def queues(user: User) -> Iterator[Queue[Account]]:
    if user.can(Ability.MANAGE_FUNDS):
        found = ACCOUNTS.visible(user).filter(status__in=_NEXT).exclude(requested(user, ACCOUNTS.name))
        yield Queue(msg("Accounts to open"), found.order_by("pk"), _task, reverse("board"))
