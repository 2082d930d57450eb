"""The smaller writes: class codes, record dates, unmasking, the record of each look, and erasure."""

import re
from collections.abc import Iterator, Sequence
from datetime import date

from django.core.exceptions import PermissionDenied
from django.db import transaction

from custody.access.actors import Actor, System
from custody.access.models import User
from custody.audit import trail
from custody.core.messages import Refusal, msg
from funds.archive import services as archive
from funds.archive.models import Document
from funds.duties import calendar
from funds.holders import holdings, selectors, vetting
from funds.holders.models import ClassCode, RecordDate, Snapshot, Unmasking
from funds.registry import selectors as funds
from funds.registry import services as registry
from funds.registry.models import Mandate


def check_class_code(mandate: Mandate, code: str, share_class: str) -> None:
    classes = funds.latest_terms(mandate).classes
    if not re.fullmatch(r"[0-9A-Z]{1,12}", code):
        raise Refusal(msg("A fund code has up to 12 digits and capital letters; “{code}” does not.", code=code))
    if share_class not in classes:
        raise Refusal(
            msg("The class “{name}” is unknown. The fund has: {names}.", name=share_class, names=", ".join(classes))
        )
    others = mandate.organisation.mandates.exclude(fund=mandate.fund)
    if others.filter(fund__code=code).exists():
        raise Refusal(msg("The fund code {code} is already in use.", code=code))


@transaction.atomic
def set_class_code(actor: Actor, mandate: Mandate, code: str, share_class: str) -> None:
    """Registers that are already loaded keep their classes."""
    registry.lock_fund(mandate)
    check_class_code(mandate, code, share_class)
    if vetting.class_codes(mandate).get(code) != share_class:
        ClassCode.objects.create(mandate=mandate, code=code, share_class=share_class)
        trail.record(actor, "class_code.set", mandate.scope, code=code, share_class=share_class)


def check_record_date(mandate: Mandate, occasion: str, day: date) -> None:
    if not mandate.start <= day <= min(mandate.end, mandate.fund.ended or date.max):
        raise Refusal(msg("{day} is outside your period with the fund {code}.", day=day, code=mandate.fund.code))
    if mandate.record_dates.filter(occasion=occasion, date=day).exists():
        raise Refusal(msg("That record date has already been announced."))


@transaction.atomic
def announce_record_date(actor: Actor, mandate: Mandate, occasion: str, day: date) -> None:
    registry.lock_fund(mandate)
    check_record_date(mandate, occasion, day)
    RecordDate.objects.create(mandate=mandate, occasion=occasion, date=day)
    trail.record(actor, "record_date.announced", mandate.scope, occasion=occasion, date=day)
    calendar.refresh(actor, mandate)


def record_look(actor: Actor, snapshot: Snapshot, event: str = "register.viewed", **facts: object) -> None:
    record_looks(actor, [snapshot], event, **facts)


@transaction.atomic
def record_looks(actor: Actor, snapshots: Sequence[Snapshot], event: str = "register.viewed", **facts: object) -> None:
    """In the custodian's chain, since it answers for the register, and then in the manager's if the manager looked."""
    looks = [(each, {"date": each.date, "register": each.pk, **facts}) for each in snapshots]
    trail.record_many(actor, event, ((each.mandate.scope, data) for each, data in looks))
    if isinstance(actor, User) and not actor.is_custodian:
        trail.record_many(actor, event, ((each.manager.scope, data) for each, data in looks))


@transaction.atomic
def record_listing(actor: Actor, mandate: Mandate) -> None:
    scope = funds.scope_for(actor, mandate) if isinstance(actor, User) else mandate.scope
    trail.record(actor, "registers.listed", scope)


@transaction.atomic
def unmask(user: User, snapshot: Snapshot, purpose: str) -> None:
    Unmasking.objects.create(snapshot=snapshot, user=user, purpose=purpose)
    record_look(user, snapshot, "register.unmasked", purpose=purpose)


def export(user: User, snapshot: Snapshot) -> Iterator[bytes]:
    """The file as it was sent, for someone who has stated a purpose."""
    if (unmasking := selectors.open_unmasking(user, snapshot)) is None:
        raise PermissionDenied
    record_look(user, snapshot, "register.exported", purpose=unmasking.purpose)
    return archive.pieces(snapshot.stored)


def erase(document: Document) -> None:
    """In the transaction of the document's disposal, which is all that the database accepts as a reason."""
    if snapshot := Snapshot.objects.filter(document=document).first():
        rows = holdings.erase(snapshot.pk)
        trail.record(System.SCHEDULER, "register.erased", document.mandate.scope, register=snapshot.pk, rows=rows)
