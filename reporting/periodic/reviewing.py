"""The custodian's part in a submission: queries, then a confirmation or a dissent, and the dissent's filing."""

from collections.abc import Iterator
from functools import partial

from custody.access.roles import Ability
from custody.core.dates import business_today, require_order
from custody.core.messages import Message, Refusal, msg
from custody.runtime import pdf
from custody.workflows.forms import ReasonForm
from custody.workflows.steps import Act, Facts, Step
from funds.duties import calendar
from funds.duties import services as duties
from reporting.periodic import forms, issuing
from reporting.periodic.exchange import reopen, supersede, tell
from reporting.periodic.models import Issue, Submission
from reporting.periodic.papers import confirmation
from reporting.periodic.papers.confirmation import Review
from reporting.periodic.rules.checks import VERDICTS

Status = Submission.Status
_REVIEWS = Ability.REVIEW_REPORTS


def _query(act: Act[Submission]) -> None:
    act.target.queries.create(text=act["text"], asked_by=act.maker)
    reopen(act.target)
    tell(act, act.target, msg("the custodian has a query."))


def _obstacles(review: Review, reason: str) -> Iterator[Message]:
    submission = review.submission
    if submission.queries.filter(answered_at=None).exists():
        yield msg("A query is still unanswered.")
    if submission.kind == "annual" and not submission.audit_report_id:
        yield msg("An annual report cannot be confirmed without its audit report.")
    if review.exceptions and not reason:
        counts = {name: review.count(name) for name in ("differs", "unknown")}
        yield msg(
            "Figures that differ: {differs}. That cannot be checked: {unknown}. Give a reason to confirm.", **counts
        )


def _check(outcome: str, act: Act[Submission]) -> Facts:
    review = confirmation.review_of(act.target)
    if outcome == Status.CONFIRMED and (obstacles := list(_obstacles(review, act["reason"]))):
        raise Refusal(*obstacles)
    paper = confirmation.write(review, outcome, act["reason"])
    yield msg("Version"), review.edition.number
    if review.checks:
        yield from ((name, review.count(verdict)) for verdict, name in VERDICTS.items())
    yield msg("Opinion"), "\n".join(block.text for block in paper.parts[-1].blocks)
    yield from issuing.facts(act, act.target.mandate, paper)


def _conclude(outcome: str, act: Act[Submission]) -> None:
    submission, review = act.target, confirmation.review_of(act.target)
    paper = confirmation.write(review, outcome, act["reason"])
    supersede(submission)
    filing = {"category": "review_confirmation", "period": submission.period, "manager": submission.manager}
    issued = issuing.issue(act, submission.mandate, paper, review.day, filing, edition=review.edition, opinion=outcome)
    submission.status, submission.concluded_on = outcome, submission.concluded_on or business_today()
    submission.save()
    duties.clear_alarms(act.actor, submission.topic)
    if outcome == Status.CONFIRMED:
        tell(act, submission, msg("the custodian has confirmed it ({number}).", number=issued))
    else:
        tell(act, submission, msg("the custodian dissents from it ({number}).", number=issued))
    calendar.refresh(act.actor, submission.mandate)


def _awaits_word(submission: Submission) -> bool:
    """A word that was given on books that have since been reopened is given again."""
    outdated = Issue.objects.filter(edition__submission=submission, is_superseded=False, day__reversal__isnull=False)
    return submission.is_open or outdated.exists()


def _check_filing(act: Act[Submission]) -> None:
    assert act.target.concluded_on
    require_order(act.target.concluded_on, act["day"])


def _file(act: Act[Submission]) -> None:
    act.target.filed_on = act["day"]
    act.target.save(update_fields=["filed_on"])


STEPS = [
    Step[Submission](
        "query",
        msg("Raise a query"),
        _REVIEWS,
        _query,
        forms.QueryForm,
        lambda act: pdf.require_glyphs(act["text"]),
        lambda submission: submission.is_open,
        four_eyes=False,
    ),
    Step[Submission](
        "confirm",
        msg("Issue the review confirmation"),
        _REVIEWS,
        partial(_conclude, Status.CONFIRMED),
        forms.ConfirmationForm,
        partial(_check, Status.CONFIRMED),
        _awaits_word,
    ),
    Step[Submission](
        "dissent",
        msg("Record a dissent"),
        _REVIEWS,
        partial(_conclude, Status.DISSENT),
        ReasonForm,
        partial(_check, Status.DISSENT),
        _awaits_word,
        intro=msg("If the two cannot agree in time, the manager may publish. The dissent is issued for filing."),
    ),
    Step[Submission](
        "record_filing",
        msg("Record the dissent's filing"),
        _REVIEWS,
        _file,
        forms.FilingForm,
        _check_filing,
        lambda submission: submission.status == Status.DISSENT and not submission.filed_on,
    ),
]
