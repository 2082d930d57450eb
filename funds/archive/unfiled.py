"""Uploads that never became documents, as when their request was sent back. They too are kept, and then disposed of.

They belong to the custodian and to no fund: what was refused outright may not say which fund it was for.
"""

from collections import defaultdict
from datetime import date
from typing import NamedTuple

from django.conf import settings
from django.db.models import Exists, ForeignObjectRel, JSONField, Model, OuterRef, Q, QuerySet
from django.db.models.expressions import RawSQL

from custody.access.models import Approval, Organisation
from custody.core.dates import SHANGHAI, business_today
from funds.archive import retention
from funds.archive.models import LegalHold, StoredFile
from funds.registry.models import TermsVersion

#: Any row that points at a file makes it part of a record, except these, which only tell that it was turned away.
refusals: dict[type[Model], Q] = {}

_BRINGS = """jsonb_path_query_array(
    payload, 'strict $.**."$file"[1] ? (@ == $wanted[*])', jsonb_build_object('wanted', %s::bigint[]), true)"""


class Upload(NamedTuple):
    stored: StoredFile
    #: The last time that it was sent, and the request that brought it then, if it came as far as one.
    received_on: date
    request: Approval | None
    kept_until: date


def _unclaimed(custodian: Organisation) -> QuerySet[StoredFile]:
    found = StoredFile.objects.filter(organisation=custodian, disposal=None)
    for relation in StoredFile._meta.get_fields(include_hidden=True):
        if isinstance(relation, ForeignObjectRel):
            model = relation.field.model
            rows = model._base_manager.filter(**{relation.field.name: OuterRef("pk")})
            found = found.exclude(Exists(rows.exclude(refusals.get(model, Q()))))
    return found.order_by("-pk")


def _requests(files: list[StoredFile]) -> dict[int, list[Approval]]:
    brought: dict[int, list[Approval]] = defaultdict(list)
    found = Approval.objects.annotate(brings=RawSQL(_BRINGS, [[each.pk for each in files]], JSONField()))
    for request in found.exclude(brings=[]).order_by("pk"):
        for pk in request.brings:
            brought[pk].append(request)
    return brought


def _years(custodian: Organisation) -> int:
    """The longest that any of its funds' terms have asked for, and the legal minimum at least."""
    agreed = (version.terms.records for version in TermsVersion.objects.filter(mandate__organisation=custodian))
    rules = (rule for each in agreed for rule in (each.documents, each.contracts, each.registers))
    return max([settings.LEGAL_RETENTION_YEARS, *(rule.years or 0 for rule in rules)])


def uploads(custodian: Organisation) -> list[Upload]:
    """Not those that a request still awaiting approval brings."""
    if not (files := list(_unclaimed(custodian))):
        return []
    years, requests, found = _years(custodian), _requests(files), []
    for stored in files:
        if all(request.decision for request in requests[stored.pk]):
            last = requests[stored.pk][-1] if requests[stored.pk] else None
            day = (last.made_at if last else stored.stored_at).astimezone(SHANGHAI).date()
            found.append(Upload(stored, day, last, retention.years_after(day, years)))
    return found


def is_held(custodian: Organisation) -> bool:
    """A hold on the whole of any fund covers them all."""
    return LegalHold.objects.filter(mandate__organisation=custodian, document=None, release=None).exists()


def disposable(custodian: Organisation) -> list[Upload]:
    expired = [upload for upload in reversed(uploads(custodian)) if upload.kept_until < business_today()]
    return [] if expired and is_held(custodian) else expired
