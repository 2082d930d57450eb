"""Declaring steps, and taking them. `Workflow.take` is the one way in, for pages and the API alike."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager, ExitStack
from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar, Generic, TypeVar

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import Model, Q, QuerySet
from django.http import Http404
from django.urls import reverse

from custody.access import approvals
from custody.access.actors import require
from custody.access.approvals import Action, Payload
from custody.access.models import Approval, User
from custody.access.previews import Preview
from custody.access.roles import Ability
from custody.audit import names, trail
from custody.core.digests import digest
from custody.core.messages import Message, Refusal, msg
from custody.portal.forms import UploadField
from custody.portal.grid import Link
from custody.workflows import history, making
from custody.workflows.forms import StepForm
from custody.workflows.models import Origin, Taken
from custody.workflows.payloads import Attachment, decode, encode

T = TypeVar("T", bound=Model)
Facts = Iterable[tuple[Message, object]]


@dataclass(frozen=True)
class Act(Generic[T]):
    """A step being taken."""

    maker: User
    target: T
    data: Mapping[str, Any]
    approval: Approval | None = None

    @property
    def actor(self) -> User:
        """Whoever gives it effect."""
        return self.approval.approver if self.approval else self.maker

    def __getitem__(self, name: str) -> Any:
        return self.data.get(name)


@dataclass(frozen=True)
class Step(Generic[T]):
    name: str
    title: Message
    ability: Ability
    #: Does it, and may give the record or the address to go to next.
    apply: Callable[[Act[T]], Any]
    form: type[StepForm] = StepForm
    #: Refuses what cannot be done, and may add facts for the checker. It runs again on approval.
    check: Callable[[Act[T]], Facts | None] = lambda act: None
    #: Whether the record is in a state for it.
    when: Callable[[T], object] = lambda target: True
    four_eyes: bool | Callable[[Act[T]], bool] = True
    intro: Message | None = None
    #: Which of the record's pages offers it.
    place: str = ""
    #: Whether those who see its request for approval may open the files that it brings.
    shows_files: bool = True
    #: Whether it is this user's to take, where the ability alone does not say: one side's, or one party's.
    by: Callable[[User, T], bool] = lambda user, target: True
    #: What its request is called by, where the record's own name would not tell several apart.
    about: Callable[[Act[T]], object] | None = None
    #: Whether it is worth offering to this user now. One that is not can still be asked for, and says why not.
    offered: Callable[[User, T], object] = lambda user, target: True
    #: What its maker and its checker are told while the request waits. It runs with no lock, and stops nothing.
    warn: Callable[[Act[T]], Iterable[Message]] | None = None


def at(*statuses: str) -> Callable[[Any], bool]:
    """A step's `when`, for a record with a `status`."""
    return lambda target: target.status in statuses


workflows: dict[str, "Workflow[Any]"] = {}
#: Each stands around the taking of a step, to undo on a refusal what the database's rollback cannot.
undoers: list[Callable[[], AbstractContextManager[None]]] = []


def workflow_of(user: User, record: Model) -> "Workflow[Any] | None":
    return next((each for each in workflows.values() if each.visible(user).model is type(record)), None)


class Workflow(ABC, Generic[T]):
    """One kind of record: who sees it, how it is locked, and the steps that can be taken on it."""

    name: ClassVar[str]
    #: What reading it needs.
    ability: ClassVar[Ability] = Ability.READ_FUNDS
    #: The field that names a record in an address, and its path converter.
    key: ClassVar[tuple[str, str]] = ("pk", "int")
    #: The API's filters: each parameter, and its lookup or the condition for each of its values.
    filters: ClassVar[Mapping[str, str | Mapping[str, Q]]] = {}

    def __init__(self) -> None:
        self.steps: dict[str, Step[T]] = {}

    @abstractmethod
    def visible(self, user: User) -> QuerySet[T]: ...

    @abstractmethod
    def lock(self, target: T) -> None: ...

    @abstractmethod
    def scope(self, user: User, target: T) -> str:
        """Whose approvals and audit trail a step by this user belongs to."""

    @abstractmethod
    def data(self, user: User, target: T) -> dict[str, Any]:
        """The record as the API gives it."""

    def listed(self, user: User, targets: Sequence[T]) -> list[dict[str, Any]]:
        """A page of the API's list. Where `data` asks the database, this asks once for all of them."""
        return [self.data(user, target) for target in targets]

    def find(self, user: User, key: Any) -> T:
        if found := self.visible(user).filter(**{self.key[0]: key}).order_by("pk").last():
            return found
        raise Http404

    def admits(self, user: User, step: Step[T], target: T) -> bool:
        """Whether someone who sees the record may take or approve the step, whatever its state."""
        return user.can(step.ability) and step.by(user, target)

    def details(self, user: User, target: T) -> dict[str, Any]:
        """What the API adds for one record, and leaves out of a list."""
        return {}

    def label(self, target: T) -> object:
        return target

    def caption(self, target: T) -> object:
        """What a step's page calls it. Requests for approval are bound to `label`, which so cannot be reworded."""
        return self.label(target)

    def attach(self, user: User, target: T, upload: Any) -> Attachment:
        """Archive what an `UploadField` cleaned to."""
        raise NotImplementedError(f"The steps of {self.name} take no files.")

    def address(self, target: T, place: str = "") -> str:
        return target.get_absolute_url()  # type: ignore[attr-defined]

    def key_of(self, target: T) -> object:
        return target.pk

    def frame(self, request: Any, target: T, place: str = "") -> None:
        """Dress the request for the layout that the record's pages use."""
        return

    def search(self, user: User, text: str) -> QuerySet[T]:
        return self.visible(user)

    def add(self, *steps: Step[T]) -> None:
        """From an app's `ready`."""
        workflows[self.name] = self
        for step in steps:
            self.steps[step.name] = step
            approvals.register(self._action(step))
            names.register({f"{self.name}.{step.name}": step.title})

    def url(self, step: str, target: T) -> str:
        return reverse(f"{self.name}.{step}", args=[self.key_of(target)])

    def open_steps(self, user: User, target: T) -> list[Step[T]]:
        return [step for step in self.steps.values() if self._is_open(user, step, target)]

    def _is_open(self, user: User, step: Step[T], target: T) -> bool:
        return self.admits(user, step, target) and bool(step.when(target) and step.offered(user, target))

    def offers(self, user: User, target: T, place: str = "") -> dict[str, Any]:
        """What `portal/steps.html` shows: the steps that the user can take here, and those awaiting approval."""
        steps = [step for step in self.steps.values() if step.place == place]
        actions = [f"{self.name}.{step.name}" for step in steps]
        pending = approvals.visible(user).filter(decision="", action__in=actions, subject__startswith=f"{target.pk}:")
        return {
            "steps": [Link(s.title, self.url(s.name, target)) for s in steps if self._is_open(user, s, target)],
            "pending": pending.order_by("pk"),
        }

    def taken(self, target: T, place: str = "") -> QuerySet[Taken]:
        """The history of the steps that one of the record's pages offers, in order, from the one that made it."""
        offered = [step.name for step in self.steps.values() if step.place == place]
        own = Q(workflow=self.name, target=target.pk)
        made = [] if place else list(Origin.objects.filter(own).values_list("taken", flat=True))
        found = Taken.objects.filter(own & Q(step__in=offered) | Q(pk__in=made)).annotate(is_origin=~own)
        return found.select_related("maker", "approval__checker").order_by("pk")

    def last(self, target: T, step: str) -> Taken | None:
        return Taken.objects.filter(workflow=self.name, target=target.pk, step=step).order_by("pk").last()

    def take(self, user: User, name: str, target: T, data: Mapping[str, Any]) -> Any:
        """Gives the request for approval where one is needed, and else where to go next. A refusal stores no file."""
        step = self.steps[name]
        require(user, step.ability)
        self._vet(step, user, {"target": target.pk})
        fields = step.form(user=user, target=target).fields
        uploads = {n: v for n, v in data.items() if v and isinstance(fields.get(n), UploadField)}
        with transaction.atomic(), ExitStack() as stack:
            for undoer in undoers:
                stack.enter_context(undoer())
            if uploads:
                self.lock(target)  # before the audit chain that storing writes to
            files = {name: self.attach(user, target, upload) for name, upload in uploads.items()}
            payload = {"target": target.pk, "maker": user.pk, "data": encode({**data, **files})}
            act = self._act(step, payload)
            scope = self.scope(user, act.target)
            if step.four_eyes(act) if callable(step.four_eyes) else step.four_eyes:
                return approvals.request(
                    user, self._action(step), scope, f"{target.pk}:{digest(payload['data'])}", payload
                )
            list(step.check(act) or ())
            return self._apply(step, act, scope)

    def _action(self, step: Step[T]) -> Action:
        def perform(approval: Approval) -> None:
            self._apply(step, self._act(step, approval.payload, approval), approval.scope)

        prepare, vet = partial(self._prepare, step), partial(self._vet, step)
        return Action(f"{self.name}.{step.name}", step.ability, prepare, perform, vet, partial(self._warn, step))

    def _warn(self, step: Step[T], payload: Payload) -> Iterable[Message]:
        if step.warn is None:
            return ()
        maker = User.objects.get(pk=payload["maker"])
        target = self.visible(maker).filter(pk=payload["target"]).first()
        return step.warn(Act(maker, target, decode(payload["data"]))) if target else ()

    def _vet(self, step: Step[T], user: User, payload: Payload) -> None:
        target = self.visible(user).filter(pk=payload["target"]).first()
        if target is None or not self.admits(user, step, target):
            raise PermissionDenied

    def _act(self, step: Step[T], payload: Payload, approval: Approval | None = None) -> Act[T]:
        maker = User.objects.get(pk=payload["maker"])
        found = self.visible(maker).filter(pk=payload["target"])
        self.lock(found.get())
        if not step.when(target := found.get()) or not self.admits(maker, step, target):
            raise Refusal(
                msg("“{step}” cannot be done to {name} as it now stands.", step=step.title, name=self.label(target))
            )
        return Act(maker, target, decode(payload["data"]), approval)

    def _prepare(self, step: Step[T], payload: Payload) -> Preview:
        act = self._act(step, payload)
        facts: Sequence[tuple[Message, object]] = [
            *step.form(user=act.maker, target=act.target).facts(act.data),
            *(step.check(act) or ()),
        ]
        return Preview(
            msg("{step}: {name}", step=step.title, name=step.about(act) if step.about else self.label(act.target)),
            facts,
            link=self.address(act.target, step.place),
        )

    def _apply(self, step: Step[T], act: Act[T], scope: str) -> Any:
        facts = list(step.form(user=act.maker, target=act.target).facts(act.data))
        taken = Taken.objects.create(
            workflow=self.name,
            target=act.target.pk,
            step=step.name,
            payload=encode(dict(act.data)),
            preview=Preview(step.title, facts).to_json(),
            maker=act.maker,
            approval=act.approval,
        )
        with making.watch() as was_made:
            outcome = step.apply(act)
        event = {"target": taken.target, "taken": taken.pk, "digest": history.digest_of(taken)}
        is_new = isinstance(outcome, Model) and not isinstance(outcome, Approval) and outcome != act.target
        if is_new and (owner := workflow_of(act.maker, outcome)):
            if was_made(outcome):
                Origin.objects.get_or_create(workflow=owner.name, target=outcome.pk, defaults={"taken": taken})
            if act.approval:
                event |= {"approval": act.approval.pk, "created": {"list": owner.name, "key": owner.key_of(outcome)}}
        trail.record(act.actor, f"{self.name}.{step.name}", scope, **event)
        return outcome or self.address(act.target, step.place)


def attachments_of(approval: Approval) -> list[Attachment]:
    """The files to be read before deciding. Afterwards they are documents, with rules of their own."""
    name, _, step = approval.action.partition(".")
    found = workflows[name].steps.get(step) if name in workflows else None
    if approval.decision or not found or not found.shows_files:
        return []
    return [value for value in decode(approval.payload["data"]).values() if isinstance(value, Attachment)]
