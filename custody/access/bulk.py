"""Approving many requests at once. Only clean ones qualify, and each is still approved by itself."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from django.core.exceptions import PermissionDenied
from django.db import transaction

from custody.access import approvals
from custody.access.models import Approval, User
from custody.audit import trail
from custody.core.messages import Message, Refusal, msg, refuse_any

MOST_AT_ONCE = 100
#: Of one action's requests, those that leave nothing to judge, each with the line that says what it would do.
Judge = Callable[[Sequence[Approval]], Mapping[Approval, object]]
_judges: dict[str, Judge] = {}


class Result(NamedTuple):
    number: int
    #: None for one that the checker may not see.
    approval: Approval | None
    #: Why it was not approved.
    problems: Sequence[object] = ()


def register(action: str, judge: Judge) -> None:
    _judges[action] = judge


def is_offered(user: User) -> bool:
    return not _judges.keys().isdisjoint(approvals.decided_by(user))


def clean(user: User) -> dict[Approval, object]:
    """Those that await this user, the oldest first."""
    waiting = list(approvals.awaiting(user).filter(action__in=list(_judges)).order_by("pk"))
    judged = _judged(waiting)
    return {each: judged[each] for each in waiting if each in judged}


def _judged(requests: Iterable[Approval]) -> dict[Approval, object]:
    by_action = defaultdict(list)
    for each in requests:
        by_action[each.action].append(each)
    return {
        each: line
        for name in by_action.keys() & _judges.keys()
        for each, line in _judges[name](by_action[name]).items()
    }


def approve(checker: User, seen: Mapping[int, str]) -> list[Result]:
    """`seen` has the digest that was shown for each request's number. Each has a transaction of its own."""
    refuse_any(_obstacles(len(seen)))
    found = approvals.visible(checker).in_bulk(list(seen))
    return [_approve(checker, number, found.get(number), digest) for number, digest in seen.items()]


def _obstacles(count: int) -> Iterable[Message]:
    if not count:
        yield msg("Tick the requests that you approve.")
    if count > MOST_AT_ONCE:
        yield msg("At most {count} requests can be approved at once.", count=MOST_AT_ONCE)


def _approve(checker: User, number: int, approval: Approval | None, digest: str) -> Result:
    not_theirs = [msg("This request is not yours to decide.")]
    if approval is None:
        return Result(number, None, not_theirs)
    try:
        with transaction.atomic():
            if not approval.decision and not _judged([approval]):
                raise Refusal(msg("This request needs a look of its own. Open it to decide."))
            approval = approvals.approve(checker, approval, digest)
            trail.record(checker, "bulk.approved", approval.scope, approval=number)
    except Refusal as refusal:
        return Result(number, approval, refusal.problems)
    except PermissionDenied:
        return Result(number, approval, not_theirs)
    return Result(number, approval)
