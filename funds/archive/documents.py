"""Filing documents and their versions. Callers have checked the actor's right."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from custody.access.actors import Actor, System
from custody.access.models import User
from custody.access.roles import Ability
from custody.audit import trail
from custody.core.dates import SHANGHAI, business_today
from custody.core.messages import Refusal, msg
from custody.core.text import fold
from custody.runtime import bulk
from custody.runtime.compiled import compiled, first_of
from custody.workflows.payloads import Attachment
from funds.archive import contents, retention, services
from funds.archive.categories import CATEGORIES
from funds.archive.models import RETENTION_FIELDS, Audience, Document, StoredFile, Version, Wording
from funds.duties import calendar
from funds.registry import selectors as funds
from funds.registry import services as registry
from funds.registry.models import Mandate

FOLLOW_JOB = "archive.follow_terms"


def _manager_for(actor: Actor, mandate: Mandate) -> Mandate:
    if isinstance(actor, User) and not actor.is_custodian:
        return funds.own_mandates(actor).filter(fund=mandate.fund).latest("start")
    return funds.current_manager(mandate)


def _promise(document: Document) -> dict[str, object]:
    """What the audit trail keeps of a document's retention, for `verify`."""
    return {name: getattr(document, name) for name in RETENTION_FIELDS}


@transaction.atomic
def file(
    actor: Actor,
    mandate: Mandate,
    category: str,
    attachment: Attachment,
    *,
    title: str = "",
    day: date | None = None,
    period: str = "",
    subject: str = "",
    audience: str = Audience.BOTH,
    manager: Mandate | None = None,
) -> Document:
    """Retention runs from today, whatever the document's own date: an old date buys no early disposal."""
    registry.lock_fund(mandate)
    today = business_today()
    years, from_end = retention.rules_of(mandate)(category)
    document = Document(
        mandate=mandate,
        manager=manager or _manager_for(actor, mandate),
        category=category,
        period=period,
        title=(title or attachment.name)[:255],
        date=day or today,
        subject=subject,
        audience=audience,
        filed_on=today,
        retention_years=years,
        retain_until=retention.years_after(today, years),
        from_fund_end=from_end,
    )
    _add_version(actor, bulk.save(document), attachment, 1)
    if CATEGORIES[category].kept_as == "contracts":
        calendar.refresh(actor, mandate)
    return document


@transaction.atomic
def add_version(actor: Actor, document: Document, attachment: Attachment) -> Version:
    """Each version is kept for the full period, so a new one lengthens the document's."""
    registry.lock_fund(document.mandate)
    return _add_version(actor, document, attachment, document.versions.count() + 1)


@compiled
def _stored(pk: int, organisation: int) -> QuerySet[StoredFile]:
    return StoredFile.objects.filter(pk=pk, organisation=organisation)


def _add_version(actor: Actor, document: Document, attachment: Attachment, number: int) -> Version:
    services.hold_bytes(document.mandate.organisation_id, attachment.sha256)
    if (stored := first_of(_stored(attachment.stored, document.mandate.organisation_id))) is None:
        raise StoredFile.DoesNotExist
    if stored.disposal_id:
        raise Refusal(msg("The file was disposed of when its retention had ended."))
    sender = actor if isinstance(actor, User) else None
    version = bulk.save(Version(document=document, number=number, stored=stored, name=attachment.name, sender=sender))
    if (until := retention.years_after(business_today(), document.retention_years)) > document.retain_until:
        document.retain_until = until
        document.save(update_fields=["retain_until"])
    if CATEGORIES[document.category].is_searched:
        Wording.objects.create(version=version, text=fold(contents.text_of(services.read(stored))))
    facts = {"document": document.pk, "version": version.number, "sha256": stored.sha256, "category": document.category}
    trail.record(actor, "document.filed", document.mandate.scope, **facts, **_promise(document))
    services.request_lock(stored.pk)
    return version


@compiled
def _of_subject(mandate: Mandate, category: str, subject: str, manager: Mandate) -> QuerySet[Document]:
    found = Document.objects.filter(mandate=mandate, category=category, subject=subject, manager=manager, disposal=None)
    return found.order_by("pk")[:1]


def file_or_replace(
    actor: Actor, mandate: Mandate, category: str, attachment: Attachment, subject: str, **facts: Any
) -> Document:
    """A new version of the subject's document of this category, unless that belongs to an earlier manager's period."""
    manager = facts.get("manager") or _manager_for(actor, mandate)
    if (document := first_of(_of_subject(mandate, category, subject, manager))) is None:
        return file(actor, mandate, category, attachment, subject=subject, **facts)
    document.mandate = mandate
    add_version(actor, document, attachment)
    return document


@transaction.atomic
def lengthen(actor: Actor, document: Document, until: date, years: int = 0, *, from_fund_end: bool = False) -> None:
    document.retain_until = max(until, document.retain_until)
    document.retention_years = max(years, document.retention_years)
    document.from_fund_end |= from_fund_end
    document.save(update_fields=RETENTION_FIELDS)
    trail.record(actor, "document.lengthened", document.mandate.scope, document=document.pk, **_promise(document))
    retention.request_locks(Document.objects.filter(pk=document.pk))


def follow_terms(actor: Actor, mandate: Mandate) -> None:
    """An amendment that lengthens retention applies to what is already filed. One that shortens it does not."""
    for document, years, from_end in retention.outgrown(mandate):
        latest = document.latest.added_at.astimezone(SHANGHAI).date()
        lengthen(actor, document, retention.years_after(latest, years), years, from_fund_end=from_end)


@transaction.atomic
def run_follow_job(mandate: int) -> None:
    """Nightly, since the setting for the legal minimum can be raised with no amendment."""
    follow_terms(System.SCHEDULER, registry.locked_mandate(mandate))


def originals_owed(mandate: Mandate) -> Iterator[calendar.Owed]:
    terms_on = funds.terms_of(mandate)
    contracts = [name for name, category in CATEGORIES.items() if category.kept_as == "contracts"]
    for document in mandate.documents.filter(category__in=contracts, disposal=None).order_by("pk"):
        records = terms_on(document.date).records
        yield calendar.Owed(
            kind="original",
            period=f"D{document.pk}",
            party="manager",
            title=msg(
                "Deliver the original of {title}",
                title=document.title if document.audience == Audience.BOTH else document.category_name,
            ),
            arises=document.date,
            within=records.originals_within,
            clause=records.originals_clause,
            link=document.get_absolute_url(),
            done_on=document.original_received_on,
            manager_id=document.manager_id,
            ability=Ability.FILE_DOCUMENTS,
        )
