"""Notice, reply, re-check, report and close. The custodian's cases and the manager's take the same steps."""

from datetime import date
from typing import Any, ClassVar

from django import forms
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from custody.access.models import User
from custody.access.roles import Ability, Side
from custody.core.dates import business_today, require_order
from custody.core.deadlines import due_after
from custody.core.messages import Refusal, msg, verbatim
from custody.portal.forms import DayField, NoteField, PastDayField, UploadField
from custody.runtime import pdf
from custody.workflows import history
from custody.workflows.forms import StepForm
from custody.workflows.steps import Act, Facts, Step
from funds.duties import calendar
from funds.registry import selectors as funds
from funds.registry.models import Mandate
from funds.registry.workflows import FundRecords
from reporting.supervision import cases, letters, selectors
from reporting.supervision.models import Case, Complaint, Letter

#: Working days that a notice offers where the terms set none.
_USUAL_REPLY, _USUAL_CURE = 2, 10


class Cases(FundRecords[Any]):
    name, tab, ability = "cases", "limits", Ability.READ_LIMITS
    filters = {
        "fund": "mandate__fund__code",
        "item": "item",
        "opened": "opened",
        "opened_from": "opened__gte",
        "opened_to": "opened__lte",
        "status": selectors.IN_STATUS,
    }
    model: ClassVar[type[Case]] = Case
    side: ClassVar[str] = Side.CUSTODIAN

    def visible(self, user: User) -> QuerySet[Any]:
        return selectors.visible_cases(user, self.model).filter(raised_by=self.side)

    def search(self, user: User, text: str) -> QuerySet[Any]:
        return self.visible(user).filter(Q(subject__icontains=text) | Q(mandate__fund__code__icontains=text))

    def data(self, user: User, target: Case) -> dict[str, Any]:
        names = ["noticed_on", "correct_by", "reply_by", "replied_on", "closed_on"]
        names += ["reported_on", "needs_report"] if selectors.is_raiser(user, target) else []
        return selectors.case_data(target) | {name: getattr(target, name) for name in names}

    def details(self, user: User, target: Case) -> dict[str, Any]:
        names = ("kind", "number", "issued_on", "text")
        issued = [
            {name: getattr(letter, name) for name in names}
            | {"document": letter.document_id, "enclosure": letter.enclosure_id}
            for letter in selectors.visible_letters(user, target)
        ]
        return {"letters": issued, "history": history.data(self.steps_seen(user, target))}

    def steps_seen(self, user: User, case: Case) -> QuerySet[Any]:
        """A re-check and a report are the raiser's own business."""
        taken = self.taken(case)
        return taken if selectors.is_raiser(user, case) else taken.exclude(step__in=["recheck", "report"])


class Complaints(Cases):
    name, model, side = "complaints", Complaint, Side.MANAGER


CASES, COMPLAINTS = Cases(), Complaints()


def workflow_for(case: Case) -> Cases:
    return CASES if case.raised_by == Side.CUSTODIAN else COMPLAINTS


def _reply_by(mandate: Mandate, side: str) -> date | None:
    """By the terms, for a notice that this side gives today."""
    terms = funds.terms_today(mandate).supervision
    within = terms.reply_within if side == Side.CUSTODIAN else terms.custodian_reply_within
    return due_after(funds.calendar(), business_today(), within.count, within.unit).date if within else None


def _working_days_on(count: int) -> date:
    return due_after(funds.calendar(), business_today(), count, "working_days").date


class LetterForm(StepForm):
    text = NoteField(label=_("Text of the letter"))
    file = UploadField(label=_("Enclosure"), required=False)


class NoticeForm(LetterForm):
    correct_by = DayField(label=_("Put right by"))
    reply_by = DayField(label=_("Reply by"), required=False)

    def fit(self) -> None:
        case = self.target if isinstance(self.target, Case) else None
        if _reply_by(case.mandate if case else self.target, self.user.employer.side):
            del self.fields["reply_by"]  # the terms set it
        else:
            self.fields["reply_by"].required, self.initial["reply_by"] = True, _working_days_on(_USUAL_REPLY)
        if case and case.cured_on:
            del self.fields["correct_by"]
        cure_by = case.cure_by if case else None
        self.initial["correct_by"] = max(cure_by, business_today()) if cure_by else _working_days_on(_USUAL_CURE)
        self.initial["text"] = letters.notice_text(case or Case())


class RaiseForm(NoticeForm):
    title = forms.CharField(label=_("What is wrong"), max_length=200)
    clause = forms.CharField(label=_("Clause"), max_length=200, required=False)
    day = PastDayField(label=_("Date"), initial=business_today)
    field_order = ["title", "clause", "day"]


class ReplyForm(LetterForm):
    planned = DayField(label=_("Planned date of the cure"), required=False)


class ReportForm(LetterForm):
    is_serious = forms.BooleanField(label=_("A serious breach, which is reported at once"), required=False)

    def fit(self) -> None:
        self.initial["text"] = letters.report_text(self.target)


class FindingForm(StepForm):
    finding = NoteField(label=_("What was found"))


def _check_dates(act: Act[Any]) -> None:
    """As of the day of approval, which is the letter's date."""
    for day in filter(None, (act["correct_by"], act["reply_by"])):
        require_order(business_today(), day)


def _standing(case: Case) -> Facts:
    return [(msg("Arose on"), case.opened), (msg("Cure by"), case.cure_by), (msg("Cured on"), case.cured_on)]


def _check_notice(act: Act[Case]) -> Facts:
    case = act.target
    letters.require_printable(case, act["text"])
    _check_dates(act)
    latest = case.cure_by and not case.is_incident and max(case.cure_by, _working_days_on(1))
    if latest and act["correct_by"] and act["correct_by"] > latest:
        raise Refusal(msg("A notice cannot allow more time than the terms do. The latest day is {day}.", day=latest))
    return _standing(case)


def _give_notice(act: Act[Any], case: Case) -> None:
    """A second notice sets new dates, and asks for a new reply."""
    case.noticed_on, case.correct_by = case.noticed_on or business_today(), act["correct_by"]
    case.reply_by, case.replied_on = _reply_by(case.mandate, case.raised_by) or act["reply_by"], None
    case.save()
    letter = letters.issue(act, case, Letter.Kind.NOTICE)
    cases.tell(act.actor, case, letter.number, msg("Written notice has been given. Reply by {day}.", day=case.reply_by))
    _settle(act, case)


def _settle(act: Act[Any], case: Case) -> None:
    cases.sound(act.actor, case)
    calendar.refresh(act.actor, case.mandate)


def _reply(act: Act[Case]) -> None:
    case = act.target
    case.replied_on = case.replied_on or business_today()
    case.save()
    letter = letters.issue(act, case, Letter.Kind.REPLY, planned=act["planned"])
    cases.tell(act.actor, case, letter.number, msg("A reply has come."), raiser=True)
    _settle(act, case)


def _check_report(act: Act[Case]) -> Facts:
    case = act.target
    letters.require_printable(case, act["text"])
    if not (act["is_serious"] or case.is_late or case.is_unanswered):
        raise Refusal(msg("No deadline has passed. Only a serious breach is reported before then."))
    return _standing(case)


def _report(act: Act[Case]) -> None:
    case = act.target
    letters.issue(act, case, Letter.Kind.REPORT, is_serious=act["is_serious"])
    case.reported_on = case.reported_on or business_today()
    case.save()
    _settle(act, case)


def _close(act: Act[Case]) -> None:
    case = act.target
    case.closed_on, case.conclusion = business_today(), act["finding"]
    case.save()
    if case.noticed_on:
        cases.tell(act.actor, case, "closed", msg("The case is closed."))
    _settle(act, case)


def _is_live(case: Case) -> bool:
    return not case.is_withdrawn and not case.closed_on


def steps(side: str) -> list[Step[Any]]:
    raiser, other = cases.ACTORS[side], cases.ACTORS[cases.other_side(side)]
    return [
        Step(
            "notify",
            msg("Give written notice"),
            raiser,
            lambda act: _give_notice(act, act.target),
            NoticeForm,
            _check_notice,
            _is_live,
        ),
        Step(
            "reply",
            msg("Reply to the notice"),
            other,
            _reply,
            ReplyForm,
            lambda act: letters.require_printable(act.target, act["text"]),
            lambda case: case.noticed_on and _is_live(case),
        ),
        Step(
            "recheck",
            msg("Record a re-check"),
            raiser,
            lambda act: None,
            FindingForm,
            when=_is_live,
            four_eyes=False,
            intro=msg("A working note, which the other side does not see. Each day-end measures a limit again."),
        ),
        Step(
            "report",
            msg("Report to the regulator"),
            raiser,
            _report,
            ReportForm,
            _check_report,
            lambda case: not case.is_withdrawn,
            intro=msg("The report is numbered and archived. Send it to the regulator by your usual channel."),
        ),
        Step(
            "close",
            msg("Close the case"),
            raiser,
            _close,
            FindingForm,
            lambda act: [(msg("A report to the regulator is due"), msg("Yes"))] if act.target.needs_report else [],
            lambda case: _is_live(case) and (case.is_incident or case.cured_on),
            intro=msg("The other side reads this if it was given notice, and the custodian's reports quote it."),
        ),
    ]


def _check_raising(act: Act[Mandate]) -> None:
    pdf.require_glyphs(f"{act['title']}{act['clause']}{act['text']}")
    require_order(act.target.start, act["day"])
    _check_dates(act)


def _raise(act: Act[Mandate]) -> Case:
    assert act.approval
    side, facts = act.maker.employer.side, {"clause": act["clause"], "cure_by": act["correct_by"]}
    facts |= {"raised_by": side, "noticed_on": business_today(), "manager": funds.current_manager(act.target)}
    case = cases.open_incident(
        act.actor, act.target, "staff", str(act.approval.pk), verbatim(act["title"]), act["day"], **facts
    )
    _give_notice(act, case)
    return workflow_for(case).model.objects.get(pk=case.pk)


RAISE = [
    Step[Mandate](name, title, cases.ACTORS[side], _raise, RaiseForm, _check_raising, place="fund_cases")
    for name, title, side in (
        ("raise_case", msg("Give notice of another breach"), Side.CUSTODIAN),
        ("complain", msg("Give notice to the custodian"), Side.MANAGER),
    )
]
