"""Asking the other side for papers, sending what is owed, and accepting it or sending it back."""

from typing import Any

from django.db.models import QuerySet

from accounts.payments import authority
from accounts.payments.models import Payee
from accounts.payments.steps.authority import designate
from custody.access.models import User
from custody.access.roles import Ability, Side
from custody.core.dates import business_today, require_order
from custody.core.messages import Message, Refusal, msg
from custody.workflows.forms import ReasonForm
from custody.workflows.payloads import decode, encode
from custody.workflows.steps import Act, Facts, Step, at
from funds.archive import documents
from funds.archive.models import Document
from funds.archive.selectors import visible_documents
from funds.duties import calendar
from funds.duties import services as duties
from funds.registry import selectors as funds
from funds.registry.models import Mandate
from reporting.succession import forms, owed, selectors
from reporting.succession.models import Ask, Delivery
from reporting.succession.workflows import base


class Deliveries(base.Matters[Delivery]):
    name, model, tab = "paper-deliveries", Delivery, owed.PLACE
    fields = ("party", "kind", "period", "note", "sent_on", "document_id")

    def data(self, user: User, target: Delivery) -> dict[str, Any]:
        return super().data(user, target) | {"title": str(target.title), "account": decode(target.account)}

    def papers(self, user: User, target: Delivery) -> QuerySet[Document]:
        return visible_documents(user).filter(pk=target.document_id)


DELIVERIES = Deliveries()


def _ask(act: Act[Mandate]) -> None:
    mandate, party = act.target, Side.MANAGER if act.maker.is_custodian else Side.CUSTODIAN
    facts = {name: act[name] for name in ("kind", "wanted", "due")}
    ask = Ask.objects.create(
        mandate=mandate, manager=funds.current_manager(mandate), party=party, asked_on=business_today(), **facts
    )
    news = msg("{fund}: asked for by {day}: {what}", fund=mandate, day=ask.due, what=ask.wanted)
    duties.tell_other_side(act.actor, mandate, f"ask:{ask.pk}", news, mandate.url(owed.PLACE), mail_to=[_EITHER])
    calendar.refresh(act.actor, mandate)


def _send(act: Act[Mandate], manager: int, title: Message, **facts: Any) -> Delivery:
    mandate, theirs = act.target, Mandate.objects.get(pk=manager)
    delivery = Delivery(
        mandate=mandate,
        manager=theirs,
        party=act.maker.employer.side,
        message=title.to_json(),
        document=documents.file(act.maker, mandate, "delivered_paper", act["file"], manager=theirs),
        sent_on=business_today(),
        **facts,
    )
    base.update(act, delivery, msg("it has been sent."))
    return delivery


def _check_delivery(act: Act[Mandate]) -> None:
    if act["duty"] not in owed.outstanding(act.maker, act.target):
        raise Refusal(msg("That is no longer owed."))


def _deliver(act: Act[Mandate]) -> Delivery:
    duty = owed.outstanding(act.maker, act.target)[act["duty"]]
    facts = {"kind": duty.kind, "period": duty.period, "note": act["note"] or ""}
    return _send(act, owed.manager_of(act.target, duty), duty.title, **facts)


def _check_fee_account(act: Act[Mandate]) -> None:
    require_order(business_today(), act["effective"])
    authority.require_notice(act.target, Payee.Purpose.MANAGEMENT, business_today(), act["effective"])


def _notify_fee_account(act: Act[Mandate]) -> Delivery:
    account = encode({name: act[name] for name in ("name", "number", "bank", "effective")})
    title, manager = msg("Notice of the management fee's account"), funds.current_manager(act.target).pk
    return _send(act, manager, title, kind=owed.FEE_ACCOUNT, period=str(act["effective"]), account=account)


def _accept(act: Act[Delivery]) -> None:
    base.update(act, act.target, Delivery.STATUSES["accepted"], status="accepted")


def _designate(act: Act[Delivery]) -> None:
    notice = act.target
    designate(act.actor, notice.mandate, notice.document, purpose="management", **decode(notice.account))
    _accept(act)


def _check_designation(act: Act[Delivery]) -> Facts:
    notice, mandate = act.target, act.target.mandate
    if notice.manager != selectors.latest_manager(mandate):
        raise Refusal(msg("The manager that gave this notice has been replaced."))
    return forms.FeeAccountForm(user=act.maker, target=mandate).facts(decode(notice.account))


def _by_receiver(user: User, delivery: Delivery) -> bool:
    return user.employer.side != delivery.party


_EITHER = Ability.REPRESENT

FUND_STEPS: list[Step[Mandate]] = [
    Step(
        "ask_for_papers",
        msg("Ask for papers"),
        _EITHER,
        _ask,
        forms.AskForm,
        lambda act: require_order(business_today(), act["due"]),
        place=owed.PLACE,
    ),
    Step(
        "send_papers",
        msg("Send papers"),
        Ability.FILE_DOCUMENTS,
        _deliver,
        forms.DeliveryForm,
        _check_delivery,
        place=owed.PLACE,
        offered=owed.outstanding,
    ),
    Step(
        "notify_fee_account",
        msg("Give notice of the fee account"),
        Ability.AUTHORISE_SENDERS,
        _notify_fee_account,
        forms.FeeAccountForm,
        _check_fee_account,
        intro=msg("The management fee is paid to it once the custodian has recorded it."),
        place=owed.PLACE,
    ),
]
STEPS: list[Step[Delivery]] = [
    Step(
        "accept",
        msg("Accept"),
        _EITHER,
        _accept,
        when=lambda delivery: delivery.status == "sent" and not delivery.account,
        by=_by_receiver,
    ),
    Step(
        "designate",
        msg("Record a designated account"),
        Ability.SETTLE,
        _designate,
        check=_check_designation,
        when=lambda delivery: delivery.status == "sent" and delivery.account,
    ),
    Step(
        "send_back",
        msg("Send back"),
        _EITHER,
        lambda act: base.update(act, act.target, Delivery.STATUSES["returned"], status="returned"),
        ReasonForm,
        when=at("sent"),
        intro=msg("It is then owed again, by its first deadline."),
        by=_by_receiver,
    ),
]
