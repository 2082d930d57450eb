"""What waits for one person, from every app, in one order. Each queue costs one query, however many funds there are."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from enum import IntEnum
from typing import Any, Generic, NamedTuple, TypeVar

from django.db.models import BigIntegerField, Count, Model, Q, QuerySet, Window
from django.db.models.fields.json import KT
from django.db.models.functions import Cast

from custody.access.models import Approval, User
from custody.access.roles import Ability
from custody.core.dates import business_today
from custody.core.messages import Message

T = TypeVar("T", bound=Model)
#: Of each queue. Its own list has the rest.
MOST = 12


class Urgency(IntEnum):
    ALARM, OVERDUE, TODAY, PROMPTLY, COMING, TO_FOLLOW = range(6)

    @classmethod
    def by_date(cls, due: date | None) -> "Urgency":
        if due is None:
            return cls.PROMPTLY
        today = business_today()
        return cls.OVERDUE if due < today else cls.TODAY if due == today else cls.COMING


@dataclass(frozen=True)
class Task:
    urgency: Urgency
    what: object
    link: str
    fund: object = None
    #: Its deadline or, where it has none, the day that it is about.
    day: date | None = None
    #: Among equals in urgency, the higher goes first.
    weight: int = 0


@dataclass(frozen=True)
class Queue(Generic[T]):
    title: Message
    #: The most pressing first.
    rows: QuerySet[T]
    task: Callable[[T], Task]
    #: The list that has them all, if there is one.
    address: str = ""
    is_of_alarms: bool = False


class Pile(NamedTuple):
    title: Message
    address: str
    size: int
    tasks: list[Task]


Provider = Callable[[User], Iterator[Queue[Any]]]
_providers: list[Provider] = []
_answerers: list[tuple[Q, tuple[Ability, ...]]] = []


def register(provider: Provider) -> None:
    """A provider gives the queues in which the next move is this user's, and makes no query itself."""
    _providers.append(provider)


def alarms_are_for(which: Q, *abilities: Ability) -> None:
    """Whoever else sees such an alarm only follows it. One that is nobody's in particular is everyone's."""
    _answerers.append((which, abilities))


def alarms_of_others(user: User) -> Q:
    theirs = (which for which, abilities in _answerers if user.abilities.isdisjoint(abilities))
    return Q(Q(pk=None), *theirs, _connector=Q.OR)


def requested(user: User, workflow: str) -> Q:
    """The records on which the user's side has asked for a step: the next move is its checker's."""
    asked = Approval.objects.filter(decision="", action__startswith=f"{workflow}.", maker__organisation=user.employer)
    return Q(pk__in=asked.values(target=Cast(KT("payload__target"), BigIntegerField())))


def _pile(queue: Queue[Any]) -> Pile:
    rows = list(queue.rows.annotate(in_all=Window(Count("*")))[:MOST])
    return Pile(queue.title, queue.address, rows[0].in_all if rows else 0, list(map(queue.task, rows)))


def piles(user: User) -> list[Pile]:
    """Those that hold anything. An alarm about a page where the user has a task makes that task an alarm."""
    found = [(queue.is_of_alarms, _pile(queue)) for provider in _providers for queue in provider(user)]
    alarmed = {t.link for alarms, pile in found if alarms for t in pile.tasks if t.urgency == Urgency.ALARM}
    in_hand = {t.link for alarms, pile in found if not alarms for t in pile.tasks if t.urgency != Urgency.TO_FOLLOW}
    merged = []
    for alarms, pile in found:
        if alarms:
            left = [task for task in pile.tasks if task.link not in in_hand]
            merged.append(pile._replace(tasks=left, size=pile.size - len(pile.tasks) + len(left)))
        else:
            raised = [replace(t, urgency=Urgency.ALARM) if t.link in alarmed & in_hand else t for t in pile.tasks]
            merged.append(pile._replace(tasks=raised))
    filled = (pile for pile in merged if pile.size)
    return sorted(filled, key=lambda pile: min(map(_place, pile.tasks), default=(Urgency.ALARM, 0, date.max)))


def in_order(found: list[Pile]) -> list[tuple[Message, Task]]:
    return sorted(((pile.title, task) for pile in found for task in pile.tasks), key=lambda each: _place(each[1]))


def _place(task: Task) -> tuple[Urgency, int, date]:
    return task.urgency, -task.weight, task.day or date.max
