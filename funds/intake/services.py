"""Receiving, previewing and loading a file."""

from collections.abc import Collection, Mapping
from datetime import date, datetime
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import Count, QuerySet
from django.utils import timezone

from custody.access.actors import Actor
from custody.access.models import Approval, Organisation, User
from custody.access.roles import Ability
from custody.audit import trail
from custody.core.messages import Problem, Refusal, msg, refuse_any
from custody.core.text import printable
from custody.formats.detect import IsRegister, Parsed, read_file
from custody.formats.layouts import TRADES
from custody.runtime import bulk, locks
from custody.runtime.compiled import compiled
from custody.workflows.payloads import Attachment
from funds.archive import documents
from funds.archive import services as archive
from funds.archive.models import Audience, StoredFile
from funds.intake import plans
from funds.intake.models import SourceFile
from funds.intake.plans import Context, Plan
from funds.registry import selectors as funds
from funds.registry import services as registry
from funds.registry.models import Mandate

_MOST_RECORDED = 20


def receive(
    actor: Actor,
    custodian: Organisation,
    name: str,
    content: bytes,
    fund: Mandate | None = None,
    day: date | None = None,
    *,
    is_trade_list: bool = False,
    inbox: Organisation | None = None,
    table: Parsed | None = None,
) -> SourceFile:
    """Archives the bytes, whatever they are but a register, which has its own way in. It loads nothing.

    A caller that has read them already passes the `table`.
    """
    require_sender(actor)
    if fund:
        registry.authorise(actor, Ability.READ_FUNDS, fund)
    owner = fund.organisation if fund else actor.employer if isinstance(actor, User) else custodian
    if owner != custodian:
        raise Refusal(msg("The fund is not held by {custodian}.", custodian=custodian))
    try:
        table = table or read_file(content)
    except IsRegister:
        raise
    except Refusal:
        table = None
    kind = "" if table is None else plans.TRADE_LIST if is_trade_list and table.kind == TRADES.kind else table.kind
    file = keep(actor, custodian, name, content, kind, fund, day, inbox)
    file.parsed = table
    return file


def receive_upload(user: User, data: Mapping[str, Any]) -> SourceFile:
    """From an `UploadForm`."""
    fund, (name, content) = data["fund"], data["file"]
    custodian = fund.organisation if fund else user.employer
    return receive(user, custodian, name, content, fund, data["day"], is_trade_list=data["is_trade_list"])


def require_sender(actor: Actor, kind: str | None = None) -> None:
    if not plans.may_send(actor, kind):
        raise PermissionDenied


@compiled
def _sent_by_nobody(stored: StoredFile) -> QuerySet[SourceFile]:
    return SourceFile.objects.filter(stored=stored, sender=None).order_by("pk")


@transaction.atomic
def keep(
    actor: Actor,
    custodian: Organisation,
    name: str,
    content: bytes,
    kind: str,
    fund: Mandate | None = None,
    day: date | None = None,
    inbox: Organisation | None = None,
) -> SourceFile:
    """For a service that has itself checked the actor's right. The operator's second sending is the first."""
    stored, sender = archive.store(actor, custodian, content), actor if isinstance(actor, User) else None
    same: dict[str, Any] = {"custodian": custodian, "stored": stored, "sender": sender, "kind": kind}
    same |= {"given_fund": fund, "given_date": day, "inbox": inbox}
    for earlier in () if sender else _sent_by_nobody(stored):
        if all(getattr(earlier, name) == value for name, value in same.items()):
            return earlier
    file = bulk.save(SourceFile(name=printable(name)[-255:], **same))
    # The custodian's chain first, which storing may have locked already: any other order can deadlock.
    for scope in dict.fromkeys([custodian.scope, file.origin.scope]):
        trail.record(actor, "file.received", scope, file=file.pk, sha256=stored.sha256, kind=kind)
    return file


def parse(file: SourceFile) -> Parsed:
    file.parsed = file.parsed or read_file(archive.read(file.stored))
    return file.parsed


@transaction.atomic
def preview(actor: Actor, file: SourceFile) -> Plan:
    """What loading would do now. The locks that it takes last as long as the caller's transaction."""
    require_sender(actor)
    if isinstance(actor, User) and actor.employer not in (file.custodian, file.origin):
        raise PermissionDenied
    try:
        table = parse(file)
        plan = _loader(actor, file, table).plan(Context(actor, file), table)
    except Refusal as refusal:
        return Plan(problems=refusal.problems)
    return within_grants(actor, plan)


def _loader(actor: Actor, file: SourceFile, table: Parsed) -> plans.Loader:
    kind = file.kind if file.kind == plans.TRADE_LIST else table.kind
    if file.origin != file.custodian and kind not in plans.managers_kinds:
        raise Refusal(
            msg(
                "A manager sends valuation tables, trial balances, the registrar's files, and trades that it marks as "
                "its trade list. The custodian loads the rest itself."
            )
        )
    if not plans.may_send(actor, kind):
        raise Refusal(msg("This kind of file is loaded by a fund accountant."))
    if kind not in plans.loaders:
        raise Refusal(msg("This kind of file can be inspected, but not loaded."))
    return plans.loaders[kind]


def within_grants(actor: Actor, plan: Plan) -> Plan:
    if plan.reopen and not set(plan.reopen) <= set(funds.visible_mandates(actor)):
        return Plan(problems=[Problem(msg("This would reopen a fund that you have no grant on. Ask someone who has."))])
    return plan


def load(actor: Actor, file: SourceFile) -> Plan:
    """Whole or not at all. What needs approval is refused."""
    try:
        with transaction.atomic():
            if is_loaded(file):
                return Plan()
            plan = preview(actor, file)
            refuse_any(plan.problems + plan.needs_approval)
            carry_out(actor, file, plan)
            return plan
    except Refusal as refusal:
        with transaction.atomic():
            places = [[problem.row, problem.column, problem.message.template] for problem in refusal.problems]
            trail.record(actor, "file.refused", file.custodian.scope, file=file.pk, problems=places[:_MOST_RECORDED])
        raise refusal.in_file(file.name) from None


@compiled
def _progress(file: int) -> QuerySet[SourceFile, tuple[datetime | None, bool]]:
    return SourceFile.objects.filter(pk=file).values_list("loaded_at", "is_submitted")


def is_loaded(file: SourceFile) -> bool:
    """The answer holds until the transaction ends."""
    locks.hold(f"file:{file.pk}")
    ((file.loaded_at, file.is_submitted),) = _progress(file.pk)
    return file.loaded_at is not None


def carry_out(actor: Actor, file: SourceFile, plan: Plan, approval: Approval | None = None) -> None:
    if approval:
        reopen(approval, plan)
    plan.apply()
    file.mandates.add(*plan.mandates)
    file.is_submitted, file.loaded_at = True, timezone.now()
    bulk.update(file, "is_submitted", "loaded_at")
    facts = {"file": file.pk, "sha256": file.stored.sha256, "kind": file.kind}
    for mandate in sorted(plan.mandates, key=lambda each: each.pk):
        trail.record(actor, "file.loaded", mandate.scope, **facts)
    if len(plan.mandates) == 1 and not plan.is_shared:
        _file_as_document(actor, file, plan)
    if not plan.mandates:
        trail.record(actor, "file.loaded", file.custodian.scope, new=plan.new, corrected=plan.corrected, **facts)


def _file_as_document(actor: Actor, file: SourceFile, plan: Plan) -> None:
    """A file of one fund is a document of it. The manager's tables for a day are the versions of one."""
    (mandate,), attachment = plan.mandates, Attachment(file.name, file.stored_id, file.stored.sha256)
    if not plan.new and not plan.corrected:
        return
    if day := plan.valuation_day:
        facts = {"day": day, "period": str(day), "manager": funds.manager_on(mandate, day)}
        documents.file_or_replace(actor, mandate, "valuation_table", attachment, str(day), **facts)
    else:
        documents.file(actor, mandate, "source_file", attachment, day=file.given_date, audience=Audience.CUSTODIAN)


def keeps(stored: StoredFile) -> bool:
    """Market data and files of several funds are the custodian's own, and no fund's disposal reaches them."""
    loaded = SourceFile.objects.filter(stored=stored).exclude(loaded_at=None)
    return loaded.annotate(funds=Count("mandates")).exclude(funds=1).exists()


def reopen(approval: Approval, plan: Plan) -> None:
    for mandate in sorted(plan.reopen, key=lambda each: each.pk):
        plans.books().reopen(approval, mandate, plan.reopen[mandate])


def submit(file: SourceFile, mandates: Collection[Mandate]) -> None:
    file.mandates.add(*mandates)
    file.is_submitted = True
    file.save(update_fields=["is_submitted"])


def download(user: User, file: SourceFile) -> bytes:
    content = archive.read(file.stored)
    with transaction.atomic():
        trail.record(user, "file.downloaded", user.employer.scope, file=file.pk, sha256=file.stored.sha256)
    return content
