"""What both sides' steps on a submission share."""

from typing import Any

from custody.access.roles import Ability
from custody.core.messages import Message, msg
from custody.workflows.steps import Act
from funds.duties import services as duties
from funds.duties.models import Notice
from reporting.periodic.models import Issue, Submission

Status = Submission.Status


def tell(act: Act[Any], submission: Submission, news: Message, *, alarm: bool = False) -> None:
    """The other side. An alarm goes to both, and stands until the review is concluded."""
    message = msg("{fund}, {report}: {news}", fund=submission.mandate, report=submission.title, news=news)
    sides = [submission.mandate.scope, submission.manager.scope]
    topic = submission.topic
    duties.notify(
        act.actor,
        sides if alarm else [sides[act.maker.is_custodian]],
        topic,
        str(Notice.objects.filter(topic=topic).count()),
        message,
        submission.get_absolute_url(),
        alarm=alarm,
        ability=Ability.READ_REPORTS,
        mail_to=(Ability.SEND_REPORTS, Ability.REVIEW_REPORTS),
    )


def reopen(submission: Submission) -> None:
    """Under review, with the next move the manager's while a query is unanswered."""
    is_queried = submission.queries.filter(answered_at=None).exists()
    submission.status, submission.concluded_on = Status.QUERIED if is_queried else Status.IN_REVIEW, None
    submission.save()


def supersede(submission: Submission) -> None:
    Issue.objects.filter(edition__submission=submission, is_superseded=False).update(is_superseded=True)
