"""Who sees which file."""

from typing import Any

from django.contrib.postgres.expressions import ArraySubquery
from django.db.models import Case, Count, Exists, OuterRef, Q, QuerySet, Subquery, When

from custody.access.models import User
from custody.access.roles import Ability
from funds.intake.models import Handing, SourceFile
from funds.registry.selectors import own_ids, visible_ids


def visible_files(user: User) -> QuerySet[SourceFile]:
    """A whole file is shown only to someone who sees every fund in it. A manager sees what its own staff sent."""
    if not user.can(Ability.READ_FUNDS):
        return SourceFile.objects.none()
    mandates = visible_ids(user, past=True)
    hidden = SourceFile.mandates.through.objects.filter(sourcefile=OuterRef("pk")).exclude(mandate__in=mandates)
    employer = user.employer
    ours = Q(custodian=employer) if user.is_custodian else Q(sender__organisation=employer) | Q(inbox=employer)
    # A file that the watched folder could not load may be any fund's.
    unread = Q(~Exists(employer.mandates.exclude(pk__in=own_ids(user))), inbox=employer)
    handed = Q(pk__in=Handing.objects.filter(taker=user).values("file"))
    # In a CASE it is asked of each file shown. Bare, it is joined with the funds of every file there ever was.
    is_whole = Case(When(Exists(hidden), then=False), default=True)
    found = SourceFile.objects.filter(ours, Q(is_submitted=True) | Q(sender=user) | handed | unread, is_whole)
    found = found.filter(Q(given_fund=None) | Q(given_fund__in=mandates) | Q(is_submitted=True))
    return found.select_related("stored", "sender", "custodian", "inbox")


def with_fund_codes(files: QuerySet[SourceFile], most: int | None = None) -> QuerySet[Any]:
    """Each with its first `fund_codes`, and its `fund_count`. One file of trades can cover a thousand funds."""
    covered: QuerySet[Any] = SourceFile.mandates.through.objects.filter(sourcefile=OuterRef("pk"))
    codes = covered.order_by("mandate_id").values("mandate__fund__code")[:most]
    count = covered.values("sourcefile").annotate(count=Count("*")).values("count")
    return files.annotate(fund_codes=ArraySubquery(codes), fund_count=Subquery(count))
