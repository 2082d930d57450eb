"""Who sees which file."""

from django.db.models import Exists, OuterRef, Q, QuerySet

from custody.access.models import User
from custody.access.roles import Ability
from funds.intake.models import SourceFile
from funds.registry.selectors import own_mandates, visible_mandates


def visible_files(user: User) -> QuerySet[SourceFile]:
    """A whole file is shown only to someone who sees every fund in it. A manager sees what its own staff sent."""
    if not user.can(Ability.READ_FUNDS):
        return SourceFile.objects.none()
    mandates = visible_mandates(user, past=True)
    hidden = SourceFile.mandates.through.objects.filter(sourcefile=OuterRef("pk")).exclude(mandate__in=mandates)
    employer = user.employer
    ours = Q(custodian=employer) if user.is_custodian else Q(sender__organisation=employer) | Q(inbox=employer)
    # A file that the watched folder could not load may be any fund's.
    unread = Q(~Exists(employer.mandates.exclude(pk__in=own_mandates(user))), inbox=employer)
    found = SourceFile.objects.filter(ours, Q(is_submitted=True) | Q(sender=user) | unread, ~Exists(hidden))
    found = found.filter(Q(given_fund=None) | Q(given_fund__in=mandates) | Q(is_submitted=True))
    return found.select_related("stored", "sender", "custodian", "inbox")
