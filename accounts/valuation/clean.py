"""Which sign-offs may be approved in bulk."""

from collections.abc import Sequence

from django.db.models import F

from accounts.valuation.models import Comparison, SignOff
from custody.access.models import Approval
from custody.access.previews import Preview
from funds.terms.parts import joined

#: The preview's facts between the verdict, the difference and the table's version, and the opinion.
_FIGURES = slice(3, -1)


def sign_offs(requests: Sequence[Approval]) -> dict[Approval, object]:
    """Confirmations of a current comparison that agrees, with no break and no opinion to read."""
    plain = [each for each in requests if each.payload["outcome"] == SignOff.CONFIRMED and not each.payload["note"]]
    agreed = Comparison.objects.filter(
        pk__in=[each.payload["comparison"] for each in plain], verdict="agreed", breaks=None, review__comparison=F("pk")
    )
    current = set(agreed.values_list("pk", flat=True))
    return {each: _figures(each) for each in plain if each.payload["comparison"] in current}


def _figures(approval: Approval) -> str:
    return "\n".join(str(joined(*fact)) for fact in Preview.from_json(approval.preview).facts[_FIGURES])
