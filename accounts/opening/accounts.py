"""An account's life: requested, papers, checked, submitted, opened, changed, frozen, closed."""

from collections.abc import Callable
from typing import Any

from django.db.models import QuerySet

from accounts.opening import checks, forms, kinds, selectors
from accounts.opening.models import Account, Number
from custody.access.models import User
from custody.access.roles import Ability
from custody.core.messages import Message, msg
from custody.runtime import pdf
from custody.workflows import history
from custody.workflows.forms import DatedForm, ReasonForm
from custody.workflows.steps import Act, Step, at
from funds.archive import documents
from funds.archive import services as archive
from funds.archive.models import Document
from funds.archive.selectors import visible_documents
from funds.duties import calendar
from funds.duties import services as duties
from funds.registry import selectors as funds
from funds.registry.models import Mandate
from funds.registry.workflows import FundRecords
from funds.terms.accounts import NAMINGS

Status = Account.Status


class Accounts(FundRecords[Account]):
    name, tab = "accounts", "accounts"
    filters = {"fund": "mandate__fund__code", "kind": "kind", "status": "status"}

    def visible(self, user: User) -> QuerySet[Account]:
        return Account.objects.filter(mandate__in=funds.visible_mandates(user)).select_related(
            "mandate__fund", "number"
        )

    def label(self, target: Account) -> Message:
        return msg("{fund}, {account}", fund=target.mandate, account=target.kind_name)

    def data(self, user: User, target: Account) -> dict[str, Any]:
        names = (
            "id",
            "kind",
            "status",
            "institution",
            "name",
            "sub_account",
            "seals",
            "opened_on",
            "filed_on",
            "closed_on",
        )
        number = target.number.text if target.number else None
        return {name: getattr(target, name) for name in names} | {"fund": target.mandate.fund.code, "number": number}

    def details(self, user: User, target: Account) -> dict[str, Any]:
        missing = [category for category, document in selectors.papers(target).items() if document is None]
        own = visible_documents(user).filter(mandate=target.mandate, subject=target.subject).order_by("pk")
        return {
            "missing_papers": missing,
            "documents": list(own.values("id", "category", "title")),
            "history": history.data(self.taken(target)),
        }


ACCOUNTS = Accounts()


def _request(act: Act[Mandate]) -> Account:
    name = selectors.parties(act.target).name_for(funds.terms_today(act.target).account_rule(act["kind"]).naming)
    account = Account.objects.create(
        mandate=act.target, kind=act["kind"], institution=checks.institution_of(act), name=name
    )
    _tell(act, account, msg("An account has been requested"))
    return account


def _tell(act: Act[Any], account: Account, news: Message) -> None:
    message = msg("{subject}: {news}", subject=ACCOUNTS.label(account), news=news)
    duties.tell_other_side(act.actor, account.mandate, account.subject, message, account.get_absolute_url())


def _move(status: str, news: Message | None = None) -> Callable[[Act[Account]], None]:
    def move(act: Act[Account]) -> None:
        act.target.status = status
        act.target.save()
        if news:
            _tell(act, act.target, news)

    return move


def _add_paper(act: Act[Account]) -> Document:
    mandate, subject = act.target.mandate, act.target.subject
    return documents.file(act.maker, mandate, act["category"], act["file"], day=act["day"], subject=subject)


def _pass_check(act: Act[Account]) -> None:
    """Issues the application form."""
    account, mandate = act.target, act.target.mandate
    account.name, account.seals = act["name"], act["seals"]
    _move(Status.CHECKED)(act)
    context = {
        "account": account,
        "approval": act.approval,
        "rule": selectors.rule_of(account),
        "naming": NAMINGS[selectors.rule_of(account).naming],
        "parties": selectors.parties(mandate),
        "papers": list(selectors.papers(account).values()),
        "is_sample": mandate.organisation.is_sample,
    }
    name = f"开户申请书_{mandate.fund.code}_{account.pk}"
    form = archive.attach(
        act.actor, mandate.organisation, f"{name}.pdf", pdf.render("opening/application.html", context)
    )
    documents.file_or_replace(act.actor, mandate, "account_form", form, account.subject, title=name)


def _record(act: Act[Account]) -> None:
    """As opened, or as changed."""
    account, mandate, is_new = act.target, act.target.mandate, act.target.opened_on is None
    facts = {"custodian": mandate.organisation, "kind": account.kind, "is_pooled": bool(act["sub_account"])}
    account.number, _ = Number.objects.get_or_create(text=kinds.plain_number(act["number"]), defaults=facts)
    account.name, account.seals, account.sub_account = act["name"], act["seals"], act["sub_account"] or ""
    account.opened_on = account.opened_on or act["day"]
    _move(Status.OPEN, msg("The account has been opened") if is_new else msg("The account has been changed"))(act)
    if act["file"]:
        documents.file(act.maker, mandate, "account_paper", act["file"], day=act["day"], subject=account.subject)
    calendar.refresh(act.actor, mandate)


def _ask(act: Act[Account]) -> None:
    account = act.target
    if act["file"]:
        documents.file(act.maker, account.mandate, "account_paper", act["file"], subject=account.subject)
    _tell(act, account, msg("The manager asks: {step}", step=forms.WANTED[act["wanted"]]))


def _can_open(account: Account) -> bool:
    """A fund that was taken on while running has its accounts already: they need only be recorded."""
    was_taken_on = not hasattr(account.mandate, "application")
    return account.status == Status.SUBMITTED or (account.status == Status.REQUESTED and was_taken_on)


def _close(act: Act[Account]) -> None:
    act.target.closed_on = act["day"]
    _move(Status.CLOSED, msg("The account has been closed"))(act)


def _record_filing(act: Act[Account]) -> None:
    act.target.filed_on = act["day"]
    act.target.save()
    calendar.refresh(act.actor, act.target.mandate)


def _by_manager(act: Act[Any]) -> bool:
    """The custodian acts on a manager's word. Its own notes lead to nothing until two check and open the account."""
    return not act.maker.is_custodian


_KEEP, _ASK = Ability.MANAGE_FUNDS, Ability.REQUEST_ACCOUNTS

REQUEST = Step[Mandate](
    "request_account",
    msg("Request an account"),
    _ASK,
    _request,
    forms.RequestForm,
    checks.check_request,
    when=lambda mandate: not mandate.fund.ended,
    four_eyes=_by_manager,
    place="accounts",
)
STEPS: list[Step[Account]] = [
    Step(
        "add_paper",
        msg("Add a paper"),
        _ASK,
        _add_paper,
        forms.PaperworkForm,
        when=lambda account: account.is_live,
        intro=msg("Both sides can see it."),
    ),
    Step(
        "check",
        msg("Check the papers and issue the form"),
        _KEEP,
        _pass_check,
        forms.CheckForm,
        checks.check_papers,
        at(Status.REQUESTED),
    ),
    Step(
        "submit",
        msg("Record its submission"),
        _ASK,
        _move(Status.SUBMITTED),
        DatedForm,
        checks.check_responsible,
        when=at(Status.CHECKED),
        four_eyes=_by_manager,
    ),
    Step("open", msg("Record its opening"), _KEEP, _record, forms.OpenedForm, checks.check_number, _can_open),
    Step(
        "reject",
        msg("Record its return by the institution"),
        _ASK,
        _move(Status.REQUESTED, msg("The institution has sent the request back")),
        forms.DatedReasonForm,
        checks.check_responsible,
        when=at(Status.SUBMITTED),
        four_eyes=_by_manager,
    ),
    Step(
        "withdraw",
        msg("Withdraw"),
        _ASK,
        _move(Status.WITHDRAWN, msg("The request has been withdrawn")),
        ReasonForm,
        when=at(Status.REQUESTED, Status.CHECKED),
    ),
    Step(
        "file",
        msg("Record the filing with the People's Bank"),
        _KEEP,
        _record_filing,
        forms.FilingForm,
        checks.check_day,
        lambda a: not a.filed_on and selectors.filing_rule(a),
    ),
    Step("ask", msg("Ask for a change or its closing"), Ability.APPLY, _ask, forms.AskingForm, when=at(Status.OPEN)),
    Step("change", msg("Change its details"), _KEEP, _record, forms.ChangeForm, checks.check_change, at(Status.OPEN)),
    Step(
        "freeze",
        msg("Freeze"),
        _KEEP,
        _move(Status.FROZEN, msg("The account has been frozen")),
        forms.DatedReasonForm,
        checks.check_day,
        at(Status.OPEN),
    ),
    Step(
        "unfreeze",
        msg("Unfreeze"),
        _KEEP,
        _move(Status.OPEN, msg("The account is no longer frozen")),
        forms.DatedReasonForm,
        checks.check_day,
        at(Status.FROZEN),
    ),
    Step("close", msg("Close the account"), _KEEP, _close, forms.ClosingForm, checks.check_closing, at(Status.OPEN)),
]
