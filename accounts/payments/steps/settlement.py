"""A fund's steps in settlement: confirming and failing it, the reserve and margin, and term deposits' papers."""

from accounts.books import services as posting
from accounts.books.engine.chart import Key
from accounts.payments import deposits, dues, expected, reserve, review, settlement
from accounts.payments.deposits import Deposit
from accounts.payments.forms import settlement as forms
from accounts.payments.models import DepositRecord
from accounts.payments.models.instructions import Tie
from accounts.payments.position import Position
from accounts.payments.steps.sending import is_running
from accounts.payments.telling import tell_both
from custody.access.roles import Ability
from custody.core.dates import business_today, require_order
from custody.core.messages import Refusal, msg
from custody.core.money import ZERO
from custody.workflows.steps import Act, Facts, Step
from funds.archive import documents
from funds.duties import calendar
from funds.duties import services as duties
from funds.registry.models import Mandate

Of = Act[Mandate]


def _movement(act: Of) -> expected.Expected:
    if found := expected.find(act.target, act["movement"]):
        return found
    raise Refusal(msg("That settlement is no longer in the books, or an instruction has paid it."))


def _facts(movement: expected.Expected) -> Facts:
    return [(msg("Deals"), list(movement.references)), (msg("Money in (+) or out (−)"), movement.amount)]


def _may_confirm(act: Of) -> Facts:
    movement = _movement(act)
    if movement.is_confirmed:
        raise Refusal(msg("It is already confirmed."))
    if not movement.has_failed:
        require_order(movement.day, act["day"])
    return _facts(movement)


def _confirm(act: Of) -> None:
    settlement.confirm(act.actor, act.target, _movement(act), act["day"], act["evidence"])
    review.run(act.actor, act.target)


def _may_fail(act: Of) -> Facts:
    settlement.require_failable(movement := _movement(act))
    return _facts(movement)


def _fail(act: Of) -> None:
    assert act.approval
    settlement.fail(act.actor, act.target, _movement(act), act["reason"], str(act.approval.pk))
    review.run(act.actor, act.target)


def _set_minimums(act: Of) -> None:
    reserve.watch(act.actor, act.target)


def _may_transfer(act: Of) -> None:
    (cover,) = (each for each in reserve.covers(act.target) if each.account == act["account"])
    if act["direction"] == "in":
        if (short := act["amount"] - Position(act.target).free()) > 0:
            raise Refusal(msg("The account is {amount} short.", amount=f"{short:,f}"))
    elif act["amount"] > (spare := max(cover.balance - (cover.minimum or ZERO), ZERO)):
        raise Refusal(msg("Only {amount} of it is above the minimum.", amount=f"{spare:,f}"))


def _transfer(act: Of) -> None:
    assert act.approval
    amount = act["amount"] if act["direction"] == "in" else -act["amount"]
    tie = Tie(dues.RESERVE, f"R{act.approval.pk}", amount, Key(act["account"]))
    posting.record_payments(act.target, business_today(), [tie.payment(dues.RESERVE)])
    review.run(act.actor, act.target)


def _deposit(act: Of) -> Deposit:
    if found := next((each for each in deposits.of(act.target) if each.row.reference == act["deposit"]), None):
        return found
    raise Refusal(msg("The books have no deposit {name}.", name=act["deposit"]))


def _record(act: Of, what: str, **facts: object) -> None:
    act.target.deposit_records.create(reference=act["deposit"], what=what, **facts)
    calendar.refresh(act.actor, act.target)


def _record_agreement(act: Of) -> None:
    """It comes before the money, and so perhaps before the books have the deposit."""
    _record(act, DepositRecord.AGREEMENT, day=business_today(), document_id=act["agreement"])
    review.request(act.target)


def _may_certify(act: Of) -> None:
    row, paper = _deposit(act).row, act.target.papers.get(pk=act["certificate"])
    if (paper.amount, paper.maturity) != (row.principal, row.maturity_date):
        facts = {"amount": f"{row.principal:,f}", "day": row.maturity_date}
        raise Refusal(msg("The certificate differs from the deposit, which is {amount} until {day}.", **facts))
    if other := act.target.deposit_records.filter(paper=paper).first():
        raise Refusal(msg("It is already the certificate of {name}.", name=other.reference))


def _certify(act: Of) -> None:
    paper = act.target.papers.get(pk=act["certificate"])
    _record(act, DepositRecord.CERTIFICATE, day=paper.received_on, paper=paper)


def _may_state(act: Of) -> None:
    if not (ends := _deposit(act).quarters.get(act["quarter"])):
        raise Refusal(msg("The deposit has no statement for {period}.", period=act["quarter"]))
    require_order(ends, act["day"])


def _state(act: Of) -> None:
    """One that disagrees is kept, leaves its duty open, and raises an alarm until one agrees."""
    mandate, row = act.target, _deposit(act).row
    document = documents.file(act.maker, mandate, "account_paper", act["file"], day=act["day"], period=act["quarter"])
    _record(act, act["quarter"], day=act["day"], document=document, balance=act["balance"])
    duties.clear_alarms(act.actor, topic := f"deposit:{mandate.pk}:{act['quarter']}:{deposits.short_name(row)}")
    if act["balance"] != row.principal:
        news = msg(
            "The bank's statement of the deposit {name} shows {stated}, and not {principal}.",
            name=row.reference,
            stated=f"{act['balance']:,f}",
            principal=f"{row.principal:,f}",
        )
        tell_both(act.actor, mandate, topic, str(document.pk), news, mandate.url("deposits"), alarm=True)


_SETTLE = Ability.SETTLE
STEPS: list[Step[Mandate]] = [
    Step(
        "confirm_settlement",
        msg("Confirm a settlement"),
        _SETTLE,
        _confirm,
        forms.SettledForm,
        _may_confirm,
        is_running,
        intro=msg("Money that is due in today can be spent once its arrival is confirmed."),
        place="settlement",
        offered=lambda user, mandate: any(not each.is_confirmed for each in expected.recent(mandate)),
    ),
    Step(
        "fail_settlement",
        msg("Record a failed settlement"),
        _SETTLE,
        _fail,
        forms.UnsettledForm,
        _may_fail,
        is_running,
        intro=msg("The books take the money back, and the deal is open until it is paid."),
        place="settlement",
        offered=lambda user, mandate: expected.recent(mandate),
    ),
    Step(
        reserve.STEP,
        msg("Record the minimum reserve and margin"),
        _SETTLE,
        _set_minimums,
        forms.MinimumsForm,
        when=is_running,
        intro=msg("The fund's part of what the depository has set for the month."),
        place="settlement",
    ),
    Step(
        "transfer_reserve",
        msg("Record a transfer of reserve or margin"),
        _SETTLE,
        _transfer,
        forms.TransferForm,
        _may_transfer,
        is_running,
        place="settlement",
    ),
    Step(
        "record_deposit_agreement",
        msg("Record a deposit's agreement"),
        _SETTLE,
        _record_agreement,
        forms.AgreementForm,
        place="deposits",
    ),
    Step(
        "record_deposit_certificate",
        msg("Record a deposit's certificate"),
        _SETTLE,
        _certify,
        forms.CertificateForm,
        _may_certify,
        four_eyes=False,
        place="deposits",
        offered=lambda user, mandate: deposits.of(mandate),
    ),
    Step(
        "record_deposit_statement",
        msg("Record a deposit's statement"),
        _SETTLE,
        _state,
        forms.StatementForm,
        _may_state,
        place="deposits",
        offered=lambda user, mandate: any(each.quarters for each in deposits.of(mandate)),
    ),
]
