"""Loading a register, whole or not at all."""

import hashlib
import secrets
from collections.abc import Callable, Iterator
from datetime import date
from tempfile import TemporaryFile
from typing import IO, Any, NamedTuple

from django.db import transaction
from django.db.models import QuerySet

from custody.access.actors import Actor, System
from custody.access.models import User
from custody.access.roles import Ability
from custody.audit import trail
from custody.core.dates import SHANGHAI, business_today
from custody.core.digests import digest
from custody.core.messages import Refusal, msg
from custody.formats.registers import Batch
from custody.runtime import locks
from funds.archive import documents
from funds.archive import services as archive
from funds.archive.categories import REGISTER
from funds.duties import calendar
from funds.duties import services as duties
from funds.holders import books, checks, holdings, occasions, vetting
from funds.holders.models import Delivery, Snapshot
from funds.registry import selectors as funds
from funds.registry import services as registry
from funds.registry.models import Mandate

JOB = "registers.load"
_MOST_RECORDED = 20


class Loaded(NamedTuple):
    snapshot: Snapshot
    is_new: bool


def same_file(mandate: Mandate, day: date, sha256: str) -> Snapshot | None:
    return mandate.registers.filter(date=day, stored__sha256=sha256, document__disposal=None).first()


def superseded_by(mandate: Mandate, day: date, has_names: bool) -> QuerySet[Snapshot]:
    """A day has one register, whatever the occasion. One without names never displaces one that has them."""
    current = mandate.registers.filter(date=day, is_superseded=False).order_by("pk")
    return current if has_names else current.filter(summary__has_names=False)


def fingerprint(snapshot: Snapshot) -> str:
    """What the audit trail vouches for. Stored trails depend on this form, so it must never change."""
    names = ("mandate_id", "manager_id", "date", "occasion", "version", "document_id", "stored_id", "received_on")
    return digest([getattr(snapshot, name) for name in (*names, "salt", "digest", "summary")])


def load(
    actor: Actor,
    mandate: Mandate,
    name: str,
    source: IO[bytes],
    day: date | None = None,
    occasion: str = "",
    progress: Callable[[float], object] = lambda done: None,
) -> Loaded:
    """At once, and with no second person: for the operator. Staff's registers come as deliveries."""
    registry.authorise(actor, Ability.SEND_REGISTERS, mandate)
    try:
        return _load(actor, mandate, name, source, day, occasion, progress)
    except Refusal as refusal:
        _record_refusal(actor, mandate, refusal)
        raise refusal.in_file(name) from None


@transaction.atomic
def _load(
    actor: Actor,
    mandate: Mandate,
    name: str,
    source: IO[bytes],
    day: date | None,
    occasion: str,
    progress: Callable[[float], object] = lambda done: None,
    received_on: date | None = None,
) -> Loaded:
    """The fund is locked only once the rows are in, so that a long file holds up no day-end."""
    register = vetting.opened(source)
    day = vetting.day_of(register, day)
    vetting.check_day(actor, mandate, day, occasion)
    source.seek(0)
    sha256 = hashlib.file_digest(source, "sha256").hexdigest()  # type: ignore[call-overload]
    locks.hold(f"register:{mandate.pk}:{day}")
    if earlier := same_file(mandate, day, sha256):
        return Loaded(earlier, is_new=False)
    batches = vetting.vetted(register, mandate, day)

    def followed() -> Iterator[Batch]:
        for batch in batches:
            yield batch
            progress(register.progress())

    number, salt = holdings.next_number(), secrets.token_hex(16)
    rows_digest = holdings.write(number, mandate.pk, salt, followed())
    summary = holdings.summarise(number).to_json()
    registry.lock_fund(mandate)
    attachment = archive.attach(actor, mandate.organisation, name, source)
    if attachment.sha256 != sha256:
        raise Refusal(msg("The file changed while it was being read."))
    manager, version = funds.manager_on(mandate, day), mandate.registers.filter(date=day).count() + 1
    title = f"持有人名册 {day}" + f" v{version}" * (version > 1)
    document = documents.file(
        actor, mandate, REGISTER, attachment, title=title, day=day, period=str(day), manager=manager
    )
    snapshot = _keep(
        actor,
        pk=number,
        mandate=mandate,
        manager=manager,
        date=day,
        occasion=occasion,
        version=version,
        document=document,
        stored_id=attachment.stored,
        received_on=received_on or business_today(),
        salt=salt,
        digest=rows_digest,
        summary=summary,
    )
    return Loaded(snapshot, is_new=True)


def _keep(actor: Actor, **fields: Any) -> Snapshot:
    snapshot = Snapshot(sender=actor if isinstance(actor, User) else None, **fields)
    mandate, day = snapshot.mandate, snapshot.date
    replaced = list(superseded_by(mandate, day, snapshot.figures.has_names))
    snapshot.occasion = snapshot.occasion or (replaced[0].occasion if replaced else occasions.occasion_on(mandate, day))
    snapshot.save(force_insert=True)
    facts = {"register": snapshot.pk, "digest": fingerprint(snapshot), "supersedes": [each.pk for each in replaced]}
    registry.record(actor, "register.loaded", mandate, day, **facts)
    for each in replaced:
        each.is_superseded = True
        each.save(update_fields=["is_superseded"])
    for each in (*replaced, snapshot):
        checks.flag(actor, each)
    for listener in books.on_register:
        listener(mandate, day)
    calendar.refresh(actor, mandate)
    return snapshot


@transaction.atomic
def _record_refusal(actor: Actor, mandate: Mandate, refusal: Refusal) -> None:
    places = [[problem.row, problem.column, problem.message.template] for problem in refusal.problems]
    trail.record(actor, "register.refused", mandate.scope, problems=places[:_MOST_RECORDED])


def run_job(delivery_id: int) -> None:
    """The file is unsealed into a temporary file that has no name, and is gone when the process is."""
    delivery = Delivery.objects.select_related("mandate__fund", "approval__maker", "stored").get(pk=delivery_id)
    if delivery.status != "loading":
        return
    mandate, approval = delivery.mandate, delivery.approval
    assert approval.decided_at
    with TemporaryFile() as source:
        source.writelines(archive.pieces(delivery.stored))  # an archive that is away fails the job, to be tried again
        try:
            with transaction.atomic():
                holdings.announce(delivery.pk)
                sent = (delivery.name, source, delivery.date, delivery.occasion)
                received_on = approval.decided_at.astimezone(SHANGHAI).date()
                delivery.snapshot = _load(approval.maker, mandate, *sent, received_on=received_on).snapshot
                delivery.save(update_fields=["snapshot"])
        except Refusal as refusal:
            _refuse(delivery, refusal)


@transaction.atomic
def _refuse(delivery: Delivery, refusal: Refusal) -> None:
    mandate = delivery.mandate
    delivery.refusal = [problem.to_json() for problem in refusal.problems]
    delivery.save(update_fields=["refusal"])
    _record_refusal(System.SCHEDULER, mandate, refusal)
    message = msg("{fund}: the holder register of {day} could not be loaded.", fund=mandate, day=delivery.date)
    scopes = [mandate.scope, delivery.manager.scope]
    duties.notify(
        System.SCHEDULER,
        scopes,
        f"delivery:{delivery.pk}",
        "refused",
        message,
        mandate.url("registers"),
        ability=Ability.READ_REGISTERS,
    )
