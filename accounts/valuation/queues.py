"""The days that wait for either side's fund accountants."""

from collections.abc import Iterator

from django.db.models import BigIntegerField, Case, When
from django.db.models.functions import Cast
from django.urls import reverse

from accounts.valuation import selectors, signoff
from accounts.valuation.models import DIFFERING, Review
from accounts.valuation.rules.comparison import VERDICTS
from custody.access.models import Approval, User
from custody.access.roles import Ability
from custody.core.messages import msg
from funds.duties.work import Queue, Task, Urgency

_WORST_FIRST = Case(*(When(verdict=name, then=rank) for rank, name in enumerate(DIFFERING)), default=-1).desc()


def _of_difference(review: Review) -> Task:
    what = msg("Settle the difference: {verdict}", verdict=VERDICTS[review.verdict])
    weight = 2 + DIFFERING.index(review.verdict)
    urgency = Urgency.TODAY if review.verdict == "differs" else Urgency.ALARM
    return Task(urgency, what, review.get_absolute_url(), review.book.mandate, review.date, weight)


def _to_sign(review: Review) -> Task:
    return Task(Urgency.TODAY, msg("Sign the day off"), review.get_absolute_url(), review.book.mandate, review.date)


def _to_send(review: Review) -> Task:
    link = reverse("upload", query={"fund": review.book.mandate_id})
    return Task(Urgency.TODAY, msg("Send the valuation table"), link, review.book.mandate, review.date)


def queues(user: User) -> Iterator[Queue[Review]]:
    if not user.can(Ability.SEND_FILES):
        return
    unsigned, board = selectors.visible_reviews(user).filter(outcome="").order_by("date", "pk"), reverse("board")
    if user.is_custodian:
        asked = Approval.objects.filter(decision="", action=signoff.SIGN.name)
        unsigned = unsigned.exclude(comparison__in=asked.values(about=Cast("subject", BigIntegerField())))
        yield Queue(msg("Days to sign"), unsigned.filter(verdict="agreed"), _to_sign, board)
    else:
        yield Queue(msg("Tables to send"), unsigned.filter(verdict="awaiting_manager"), _to_send, board)
    differing = unsigned.filter(verdict__in=DIFFERING).order_by(_WORST_FIRST, "date", "pk")
    yield Queue(msg("NAV differences"), differing, _of_difference, board)
