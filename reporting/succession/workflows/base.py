"""What the four kinds of matter share."""

from collections.abc import Callable
from typing import Any, ClassVar, TypeVar

from django.db.models import Model, QuerySet

from custody.access.models import User
from custody.access.roles import Ability
from custody.core.messages import Message, msg
from custody.workflows import history
from custody.workflows.payloads import Attachment
from custody.workflows.steps import Act
from funds.archive import documents
from funds.archive.models import Document
from funds.archive.selectors import visible_documents
from funds.duties import calendar
from funds.duties import services as duties
from funds.duties.models import Notice
from funds.registry import selectors as funds
from funds.registry.models import Mandate, Stage
from funds.registry.workflows import FundRecords
from reporting.succession import obligations, selectors
from reporting.succession.models import Matter, named

T = TypeVar("T", bound=Model)


class Matters(FundRecords[T]):
    model: ClassVar[Any]
    #: What the API gives of one, beside its id, fund and status.
    fields: ClassVar[tuple[str, ...]]
    tab = obligations.PLACE
    filters = {"fund": "mandate__fund__code", "status": "status"}

    def visible(self, user: User) -> QuerySet[T]:
        return selectors.visible(user, self.model)

    def label(self, target: Any) -> Message:
        return named(target)

    def frame(self, request: Any, target: Any, place: str = "") -> None:
        """A party that is leaving or yet to come sees the matter without the fund around it."""
        if funds.visible_mandates(request.user).contains(target.mandate):
            super().frame(request, target, place)

    def data(self, user: User, target: Any) -> dict[str, Any]:
        own = {name: getattr(target, name) for name in ("id", "status", *self.fields)}
        return own | {"fund": target.mandate.fund.code}

    def papers(self, user: User, target: Any) -> QuerySet[Document]:
        return visible_documents(user).filter(subject=target.subject).order_by("pk")

    def details(self, user: User, target: T) -> dict[str, Any]:
        papers = list(self.papers(user, target).values("id", "category", "title"))
        return {"documents": papers, "history": history.data(self.taken(target))}


def is_running(mandate: Mandate) -> bool:
    return mandate.fund.stage == Stage.OPERATING and not mandate.has_ended


def file(act: Act[Any], matter: Matter, category: str, attachment: Attachment | None = None) -> Document:
    facts = {"day": act["day"], "subject": matter.subject, "manager": matter.manager}
    return documents.file(act.maker, matter.mandate, category, attachment or act["file"], **facts)


def update(act: Act[Any], matter: Matter, news: Message, **fields: object) -> None:
    """Saves it, tells both parties, and brings the duties into step."""
    for name, value in fields.items():
        setattr(matter, name, value)
    matter.save()
    tell(act, matter, news, [matter.mandate.scope, matter.manager.scope])
    calendar.refresh(act.actor, matter.mandate)


def tell(
    act: Act[Any], matter: Matter, news: Message, scopes: list[str], ability: Ability = Ability.READ_FUNDS
) -> None:
    message = msg("{subject}: {news}", subject=named(matter), news=news)
    occasion, link = str(Notice.objects.filter(topic=matter.subject).count()), matter.get_absolute_url()
    duties.notify(
        act.actor, scopes, matter.subject, occasion, message, link, ability=ability, mail_to=[Ability.REPRESENT]
    )


def recording(news: Message, category: str, field: str, **fields: object) -> Callable[[Act[Any]], None]:
    """A step that brings a paper, and whose day is kept in a field."""

    def apply(act: Act[Any]) -> None:
        file(act, act.target, category)
        update(act, act.target, news, **{field: act["day"]}, **fields)

    return apply
