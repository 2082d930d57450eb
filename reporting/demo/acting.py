"""The sample staff, and their approvals."""

from typing import Any

from custody.access import approvals
from custody.access.models import Approval, User
from reporting.demo import cast


def staff(organisation: str, name: str) -> User:
    return User.objects.get(username=f"{cast.PREFIXES[organisation]}.{name}")


def seconded(checker: User, outcome: Any) -> Any:
    """What a step gave, once any request for approval in it is approved."""
    return approvals.approve(checker, outcome, outcome.digest) if isinstance(outcome, Approval) else outcome
