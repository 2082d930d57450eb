"""Lists and requests for prior review: one side sends, and the other accepts or declines."""

from typing import Any, ClassVar

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from custody.access.models import User
from custody.access.roles import Ability, Side
from custody.core.attributes import SETTLEMENT_METHODS
from custody.core.dates import business_today, require_order
from custody.core.digests import digest
from custody.core.messages import Message, Refusal, msg
from custody.formats import name_lists
from custody.formats.cells import as_security_code
from custody.portal.forms import AmountField, DayField, NoteField, PastDayField, UploadField
from custody.workflows import history
from custody.workflows.forms import ReasonForm, StepForm
from custody.workflows.steps import Act, Facts, Step, at
from funds.archive import documents
from funds.duties import calendar
from funds.duties import services as duties
from funds.market.selectors import Directory
from funds.registry import selectors as funds
from funds.registry.models import Mandate
from funds.registry.workflows import FundRecords
from funds.terms.limits.vocabulary import CONSENTS
from funds.terms.limits.words import LISTS
from funds.terms.parts import joined
from reporting.supervision import cases, restating, selectors
from reporting.supervision.models import Consent, Exchange, NameList

Status = Exchange.Status
#: The custodian's own related parties. Its other choices key in a manager's list that came on paper.
_OWN_RELATED = "own_related_parties"
_MOST_ENTRIES, _MOST_SHOWN = 50_000, 50


class Exchanges(FundRecords[Any]):
    tab, ability = "limits", Ability.READ_LIMITS
    filters = {"fund": "mandate__fund__code", "kind": "kind", "status": "status"}
    model: ClassVar[Any]
    own_fields: ClassVar[tuple[str, ...]]

    def visible(self, user: User) -> QuerySet[Any]:
        return selectors.visible_exchanges(user, self.model)

    def data(self, user: User, target: Any) -> dict[str, Any]:
        names = ("id", "kind", "side", "status", "sent_on", "first", "answered_on", "answer", "in_force_from")
        return {name: getattr(target, name) for name in (*names, *self.own_fields)} | {"fund": target.mandate.fund.code}

    def details(self, user: User, target: Any) -> dict[str, Any]:
        return {"note": target.note, "document": target.document_id, "history": history.data(self.taken(target))}

    def open_steps(self, user: User, target: Any) -> list[Step[Any]]:
        return super().open_steps(user, target) if user.employer.side != target.side else []

    def offers(self, user: User, target: Any, place: str = "") -> dict[str, Any]:
        return super().offers(user, target, place) if user.employer.side != target.side else {}


class Lists(Exchanges):
    name, model, own_fields = "lists", NameList, ()

    def details(self, user: User, target: NameList) -> dict[str, Any]:
        entries = [{"name": name, "settlement_method": method or None} for name, method in target.entries]
        return super().details(user, target) | {"entries": entries}


class Consents(Exchanges):
    name, model, own_fields = "consents", Consent, ("subject", "amount", "last")


NAME_LISTS, CONSENT_REQUESTS = Lists(), Consents()


class ListForm(StepForm):
    kind = forms.ChoiceField(label=_("List"))
    first = DayField(label=_("In force from"), initial=business_today, help_text=_("Not before it is acknowledged."))
    file = UploadField(
        label=_("File"), required=False, help_text=_("CSV or Excel, with the column 名称 (for a pool, 证券代码).")
    )
    typed = forms.CharField(
        label=_("Or type it"),
        required=False,
        widget=forms.Textarea({"rows": 6}),
        help_text=_(
            "The whole list, one on each line. A counterparty's method follows a semicolon: 某某银行；券款对付"
        ),
    )
    note = NoteField(label=_("Note"), required=False)

    def fit(self) -> None:
        own = {_OWN_RELATED: msg("The custodian's own related parties")} if self.user.is_custodian else {}
        self.offer("kind", {**own, **LISTS})

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if self.errors:
            return data
        if bool(data["file"]) == bool(data["typed"]):
            raise forms.ValidationError(_("Either upload the list or type it."))
        layout = name_lists.SECURITIES if data["kind"] == "pool" else name_lists.PARTIES
        try:
            file, typed = data["file"], data.pop("typed")
            entries = name_lists.read_list(file[1], layout) if file else name_lists.read_typed(typed, layout)
        except Refusal as refusal:
            raise forms.ValidationError([str(problem) for problem in refusal.problems[:_MOST_SHOWN]]) from None
        if len(entries) > _MOST_ENTRIES:
            raise forms.ValidationError(str(msg("A list holds at most {count} entries.", count=_MOST_ENTRIES)))
        return data | {"entries": entries}


class ConsentForm(StepForm):
    kind = forms.ChoiceField(label=_("Kind"), choices=list(CONSENTS.items()))
    subject = forms.CharField(
        label=_("Security or institution"), max_length=200, help_text=_("A code such as 600036.SH, or a full name.")
    )
    amount = AmountField(label=_("Up to this amount in all"))
    first = DayField(label=_("First day"), initial=business_today)
    last = DayField(label=_("Last day"))
    note = NoteField(label=_("The deal, and why it is in the holders' interest"))
    file = UploadField(label=_("Board resolution and other papers"))

    def clean_subject(self) -> str:
        subject = self.cleaned_data["subject"]
        if not subject.isascii() or not any(character.isdigit() for character in subject):
            return subject
        try:
            code = as_security_code(subject)
            return code if "." in code else Directory(self.target.organisation).find(code).security
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal)) from None


class AcknowledgementForm(StepForm):
    day = PastDayField(
        label=_("Date acknowledged"),
        initial=business_today,
        help_text=_("An earlier day is for a list that was confirmed on paper. Closed days are then checked again."),
    )


class AgreementForm(StepForm):
    reason = NoteField(label=_("Opinion"))


def entry_words(entry: list[str]) -> Message:
    return joined(entry[0], entry[1] and SETTLEMENT_METHODS[entry[1]])


def _whose(act: Act[Mandate]) -> tuple[str, str]:
    return ("related_parties", Side.CUSTODIAN) if act["kind"] == _OWN_RELATED else (act["kind"], Side.MANAGER)


def _changes(mandate: Mandate, kind: str, side: str, entries: list[list[str]]) -> Facts:
    """Against the last that was accepted."""
    last = mandate.namelists.filter(kind=kind, side=side, status=Status.ACCEPTED).order_by("in_force_from", "pk").last()
    old, new = set(map(tuple, last.entries if last else ())), set(map(tuple, entries))
    for label, found in ((msg("Added"), new - old), (msg("Removed"), old - new)):
        shown = [entry_words(list(entry)) for entry in sorted(found)[:_MOST_SHOWN]]
        yield label, [*shown, msg("… {count} in all", count=len(found))] if len(found) > _MOST_SHOWN else shown
    yield msg("Entries"), f"{len(entries)} (SHA-256 {digest(entries)[:16]})"


def _check_list(act: Act[Mandate]) -> Facts:
    kind, side = _whose(act)
    if act.target.namelists.filter(kind=kind, side=side, status=Status.SENT).exists():
        raise Refusal(msg("An earlier list of this kind still awaits its answer."))
    return _changes(act.target, kind, side, act["entries"])


def _send(act: Act[Mandate], model: Any, **fields: Any) -> Any:
    mandate = act.target
    paper = act["file"] and documents.file(act.maker, mandate, "supervision_paper", act["file"])
    fields |= {"note": act["note"] or "", "first": act["first"], "sent_on": business_today(), "document": paper}
    sent = model.objects.create(mandate=mandate, manager=funds.current_manager(mandate), **fields)
    _tell(act, sent, cases.other_side(sent.side))
    return sent


def _tell(act: Act[Any], sent: NameList | Consent, side: str) -> None:
    status = {
        Status.SENT: msg("Awaiting an answer"),
        Status.ACCEPTED: msg("Confirmed"),
        Status.REFUSED: msg("Declined"),
    }
    message = msg(
        "{subject}: {news}", subject=joined(sent.mandate.fund.code, sent.title), news=status[Status(sent.status)]
    )
    scope = (sent.mandate if side == Side.CUSTODIAN else sent.manager).scope
    topic, link = f"{sent._meta.model_name}:{sent.pk}", sent.get_absolute_url()
    duties.notify(
        act.actor, [scope], topic, sent.status, message, link, ability=Ability.READ_LIMITS, mail_to=[cases.ACTORS[side]]
    )
    calendar.refresh(act.actor, sent.mandate)


def _send_list(act: Act[Mandate]) -> NameList:
    kind, side = _whose(act)
    return _send(act, NameList, kind=kind, side=side, entries=act["entries"])


def _check_request(act: Act[Mandate]) -> None:
    require_order(max(act["first"], business_today()), act["last"])
    if not act["amount"]:
        raise Refusal(msg("{value} must be above zero.", value=act["amount"]))


def _require_addressee(act: Act[Any]) -> None:
    if act.maker.employer.side == act.target.side:
        raise Refusal(msg("It is for the other side to answer."))


def _check_acknowledgement(act: Act[NameList]) -> Facts:
    _require_addressee(act)
    sent = act.target
    yield msg("In force from"), max(sent.first, act["day"])
    yield from _changes(sent.mandate, sent.kind, sent.side, sent.entries)


def _check_consent(act: Act[Consent]) -> Facts:
    asked = act.target
    if asked.last < business_today():
        raise Refusal(msg("Its last day has passed. Consent cannot be given afterwards."))
    return [(msg("Amount"), asked.amount), (msg("First day"), asked.first), (msg("Last day"), asked.last)]


def _answer(act: Act[Any], status: str) -> None:
    sent = act.target
    sent.status, sent.answered_on, sent.answer = status, act["day"] or business_today(), act["reason"] or ""
    if status == Status.ACCEPTED:
        sent.in_force_from = max(sent.first, sent.answered_on)
        restating.since(sent.mandate, sent.in_force_from)
    sent.save()
    _tell(act, sent, sent.side)


def _accept(act: Act[Any]) -> None:
    _answer(act, Status.ACCEPTED)


def _decline(act: Act[Any]) -> None:
    _answer(act, Status.REFUSED)


_SENT = at(Status.SENT)
SEND = [
    Step[Mandate](
        "send_list", msg("Send a list"), Ability.CORRESPOND, _send_list, ListForm, _check_list, place="lists"
    ),
    Step[Mandate](
        "ask_consent",
        msg("Ask for prior review"),
        Ability.COMPLY,
        lambda act: _send(act, Consent, **{name: act[name] for name in ("kind", "subject", "amount", "last")}),
        ConsentForm,
        _check_request,
        place="lists",
    ),
]
LIST_STEPS: list[Step[Any]] = [
    Step(
        "acknowledge",
        msg("Acknowledge"),
        Ability.CORRESPOND,
        _accept,
        AcknowledgementForm,
        _check_acknowledgement,
        _SENT,
    ),
    Step("decline", msg("Decline"), Ability.CORRESPOND, _decline, ReasonForm, _require_addressee, _SENT),
]
CONSENT_STEPS: list[Step[Any]] = [
    Step("agree", msg("Give consent"), Ability.SUPERVISE, _accept, AgreementForm, _check_consent, _SENT),
    Step("decline", msg("Decline"), Ability.SUPERVISE, _decline, ReasonForm, when=_SENT),
]
