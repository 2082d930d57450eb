"""What every step on a distribution shares."""

from datetime import date
from typing import Any

from accounts.books import adjustments
from accounts.books import selectors as books
from custody.access.roles import Ability
from custody.audit import seals
from custody.core.messages import Message, msg
from custody.workflows.steps import Act, Facts
from funds.duties import calendar
from funds.duties import services as duties
from reporting.distributions.models import Distribution

EVENT = "distribution.changed"
MANAGERS, CUSTODIANS = Ability.SEND_REPORTS, Ability.KEEP_BOOKS


def change(act: Act[Any], found: Distribution, news: Message, **fields: object) -> None:
    """Stores and seals it, and tells the other side."""
    for name, value in fields.items():
        setattr(found, name, value)
    found.save()
    mandate, link = found.mandate, found.get_absolute_url()
    seals.seal(act.actor, EVENT, mandate.scope, found, found.parts.order_by("pk"))
    message = msg("{fund}, {report}: {news}", fund=mandate, report=found.title, news=news)
    duties.tell_other_side(act.actor, mandate, found.topic, message, link, mail_to=(MANAGERS, CUSTODIANS))
    calendar.refresh(act.actor, mandate)


def reopening(found: Distribution, day: date) -> Facts:
    return adjustments.reopening(books.book_of(found.mandate), day)


def reopen(act: Act[Distribution], day: date) -> None:
    assert act.approval
    adjustments.reopen_if_closed(act.approval, books.book_of(act.target.mandate), day)
