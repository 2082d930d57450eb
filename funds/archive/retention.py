"""How long a document is kept, and having the bucket enforce it."""

from collections.abc import Callable
from datetime import date

from django.conf import settings
from django.db.models import Q, QuerySet

from custody.core.dates import SHANGHAI, add_months, business_today
from funds.archive import services, storage
from funds.archive.categories import CATEGORIES
from funds.archive.models import Document, LegalHold, StoredFile, Version
from funds.registry import selectors as funds
from funds.registry.models import Mandate
from funds.terms import Terms
from funds.terms.records import LEAST_YEARS, Retention


def years_after(day: date, years: int) -> date:
    return add_months(day, 12 * years)


def rule_for(terms: Terms, category: str) -> tuple[int, bool]:
    """The years, and whether they run from the fund's end."""
    rule: Retention = getattr(terms.records, CATEGORIES[category].kept_as)
    return rule.years or settings.LEGAL_RETENTION_YEARS, rule.counted_from == "fund_end"


def rules_of(mandate: Mandate) -> Callable[[str], tuple[int, bool]]:
    """The longer of today's rule and the latest: an amendment lengthens at once, and shortens only once in force."""
    terms_on = funds.terms_of(mandate)
    both = terms_on(business_today()), terms_on(date.max)

    def rule(category: str) -> tuple[int, bool]:
        years, from_end = zip(*(rule_for(terms, category) for terms in both), strict=True)
        return max(years), any(from_end)

    return rule


def expiry(document: Document) -> date | None:
    """The last day that it must be kept. None while that waits on the fund's end."""
    if not document.from_fund_end:
        return document.retain_until
    ended = document.mandate.fund.retained_from
    return ended and max(document.retain_until, years_after(ended, document.retention_years))


def holds_on(document: Document) -> QuerySet[LegalHold]:
    return document.mandate.holds.filter(Q(document=None) | Q(document=document), release=None)


def _has_expired(document: Document) -> bool:
    last = expiry(document)
    return not document.disposal_id and last is not None and last < business_today()


def disposable(mandate: Mandate) -> list[Document]:
    """Not those that a longer rule has yet to reach, as when the legal minimum has just been raised."""
    past = mandate.documents.filter(disposal=None, retain_until__lt=business_today()).order_by("pk")
    expired = [document for document in past if _has_expired(document)]
    held = set(mandate.holds.filter(release=None).values_list("document", flat=True)) if expired else set()
    found = [document for document in expired if held.isdisjoint((None, document.pk))]
    waiting = {document for document, _years, _from_end in outgrown(mandate)} if found else ()
    return [document for document in found if document not in waiting]


def outgrown(mandate: Mandate) -> list[tuple[Document, int, bool]]:
    """The documents that the present rules would keep for longer, each with its new rule."""
    rule, found = rules_of(mandate), []
    for document in mandate.documents.filter(disposal=None):
        years, from_end = rule(document.category)
        if years > document.retention_years or from_end > document.from_fund_end:
            found.append((document, max(years, document.retention_years), from_end or document.from_fund_end))
    return found


def request_locks(documents: QuerySet[Document]) -> None:
    if storage.is_bucket():
        for stored in Version.objects.filter(document__in=documents).values_list("stored", flat=True).distinct():
            services.request_lock(stored)


def lock(stored_id: int) -> None:
    """For as long as any document needs the bytes. One with no expiry yet is held, as for a legal hold."""
    stored = StoredFile.objects.get(pk=stored_id)
    if stored.disposal_id or not storage.is_bucket():
        return
    documents = list(Document.objects.filter(versions__stored=stored, disposal=None).select_related("mandate__fund"))
    least = years_after(stored.stored_at.astimezone(SHANGHAI).date(), LEAST_YEARS)
    until = max([least, *(expiry(document) or document.retain_until for document in documents)])
    storage.lock(stored.location, until, held=any(expiry(d) is None or holds_on(d).exists() for d in documents))
