"""A fund's steps that bring instructions in, and that pay several at once."""

from collections.abc import Iterator

from accounts.payments import batches, checks, execution, receiving
from accounts.payments.forms import instructions as forms
from accounts.payments.forms.fields import moment_of
from accounts.payments.models import Instruction
from custody.access.models import User
from custody.access.roles import Ability
from custody.core.messages import Message, Refusal, msg, refuse_any
from custody.core.money import total
from custody.formats.detect import read_file
from custody.formats.instructions import INSTRUCTIONS
from custody.formats.tables import PlainTable
from custody.workflows.steps import Act, Step
from funds.archive import documents
from funds.archive import services as archive
from funds.archive.models import StoredFile
from funds.registry import selectors as funds
from funds.registry.models import Mandate
from funds.terms.parts import joined

PLACE = "fund_instructions"
_LARGEST_BATCH = 500
Channel = Instruction.Channel


def is_running(mandate: Mandate) -> bool:
    return mandate.fund.is_effective


def require_manager(user: User, mandate: Mandate) -> None:
    """A former manager still sees its own period."""
    if funds.current_manager(mandate).organisation_id != user.organisation_id:
        raise Refusal(msg("Only the fund's present manager can do this."))


def _draft(act: Act[Mandate]) -> Instruction:
    return receiving.draft(act.target, act.data)


def _check_one(act: Act[Mandate]) -> None:
    if not act.maker.is_custodian:
        require_manager(act.maker, act.target)
    receiving.earlier(_draft(act))


def _receive_one(act: Act[Mandate]) -> Instruction:
    if old := receiving.earlier(new := _draft(act)):
        return old
    if act.maker.is_custodian:
        receiving.receive(act.actor, new, Channel.PAPER, arrived_at=moment_of(act["arrived_at"]))
    else:
        receiving.receive(act.actor, new, Channel.DIRECT, (act.maker, act.actor))
    if act["attachment"]:
        documents.file(act.maker, act.target, "instruction", act["attachment"], subject=new.subject)
    return new


def _is_new(act: Act[Mandate]) -> bool:
    """Sending the same instruction again needs nobody's signature, and gives the one that is there."""
    return not receiving.earlier(_draft(act))


def _batch(act: Act[Mandate]) -> list[Instruction]:
    """Those of its rows that have not come before. Whole or not at all."""
    mandate, code = act.target, act.target.fund.code

    def mandate_of(named: str | None) -> Mandate:
        if named not in (None, code):
            raise Refusal(msg("This is for another fund: {code}, not {expected}.", code=named, expected=code))
        return mandate

    require_manager(act.maker, mandate)
    table = read_file(archive.read(StoredFile.objects.get(pk=act["file"].stored)))
    if not isinstance(table, PlainTable) or table.layout is not INSTRUCTIONS:
        raise Refusal(msg("This is not a table of instructions."))
    if len(table.records) > _LARGEST_BATCH:
        raise Refusal(msg("A batch has at most {count} instructions.", count=_LARGEST_BATCH))
    drafts, problems = batches.read(table, mandate_of)
    new = batches.unseen(table, drafts, problems)
    refuse_any(problems)
    return new


def _check_batch(act: Act[Mandate]) -> Iterator[tuple[Message, object]]:
    new = _batch(act)
    yield msg("New"), len(new)
    yield msg("Total"), total(each.amount for each in new)
    for each in new:
        parts = each.kind_name, each.payee_name, each.payee_account, f"{each.amount:,f}", each.pay_on, each.pay_by
        yield joined(each.reference), joined(*parts, each.purpose)


def _warn_of_batch(act: Act[Mandate]) -> Iterator[Message]:
    try:
        yield from checks.lateness(act.target, _batch(act))
    except Refusal as refusal:  # as its approval would be
        yield from (problem.message for problem in refusal.problems)


def _receive_batch(act: Act[Mandate]) -> None:
    if new := _batch(act):
        documents.file(act.maker, act.target, "instruction", act["file"])
    for each in new:
        receiving.receive(act.actor, each, Channel.BATCH, (act.maker, act.actor))


def _pay(act: Act[Mandate]) -> object:
    return execution.execute(act.actor, list(act.target.instructions.filter(pk__in=act["instructions"]).order_by("pk")))


def _has_approved(mandate: Mandate) -> bool:
    return forms.payable(mandate).exists()


STEPS: list[Step[Mandate]] = [
    Step(
        "send_instruction",
        msg("Send an instruction"),
        Ability.SEND_INSTRUCTIONS,
        _receive_one,
        forms.SendForm,
        _check_one,
        is_running,
        four_eyes=_is_new,
        intro=msg("It reaches the custodian when a signer has approved it in the inbox."),
        place=PLACE,
        about=lambda act: _draft(act).label,
        warn=lambda act: checks.lateness(act.target, [_draft(act)]),
    ),
    Step(
        "send_batch",
        msg("Send a batch file"),
        Ability.SEND_INSTRUCTIONS,
        _receive_batch,
        forms.BatchForm,
        _check_batch,
        is_running,
        four_eyes=lambda act: bool(_batch(act)),
        intro=msg("It reaches the custodian when a signer has approved it in the inbox."),
        place=PLACE,
        warn=_warn_of_batch,
    ),
    Step(
        "key_in_instruction",
        msg("Key in a paper instruction"),
        Ability.SETTLE,
        _receive_one,
        forms.KeyInForm,
        _check_one,
        is_running,
        four_eyes=False,
        intro=msg("Copy it exactly, mistakes and all. It is then checked and approved like any other."),
        place=PLACE,
    ),
    Step(
        "pay_instructions",
        msg("Issue a payment file"),
        Ability.SETTLE,
        _pay,
        forms.PayForm,
        when=_has_approved,
        four_eyes=False,
        intro=msg("This executes them. Take the file to the bank's payment system: nothing is sent from here."),
        place=PLACE,
    ),
]
