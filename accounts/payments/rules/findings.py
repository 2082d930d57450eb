"""What a check on an instruction finds."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum, auto
from typing import Any, Self

from custody.core.messages import Message, msg
from funds.terms import Clause


class Outcome(StrEnum):
    """From the best to the worst."""

    PASS = auto()
    #: Accepted, but not guaranteed for its day.
    LATE = auto()
    #: Unknown or suspect. It goes on only with the checker's written reason, which the approver sees.
    DOUBT = auto()
    #: It waits, and is checked again until the cause is gone.
    HOLD = auto()
    #: It is refused.
    FAIL = auto()
    #: It is refused, and a supervision case is opened.
    UNLAWFUL = auto()


OUTCOMES = {
    Outcome.PASS: msg("Passed"),
    Outcome.LATE: msg("Not guaranteed"),
    Outcome.DOUBT: msg("Needs a reason"),
    Outcome.HOLD: msg("Must wait"),
    Outcome.FAIL: msg("Not passed"),
    Outcome.UNLAWFUL: msg("Unlawful"),
}


@dataclass(frozen=True)
class Finding:
    #: The check's name for programs, and its title for people.
    check: str
    title: Message
    outcome: Outcome
    #: Both sides read it.
    reason: Message
    clause: Clause | str | None = None

    @property
    def clause_number(self) -> str:
        return self.clause.number if isinstance(self.clause, Clause) else self.clause or ""

    def to_json(self) -> dict[str, Any]:
        texts = {"title": self.title.to_json(), "reason": self.reason.to_json()}
        return {"check": self.check, "outcome": self.outcome.value, "clause": self.clause_number} | texts

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        title, reason = Message.from_json(data["title"]), Message.from_json(data["reason"])
        return cls(data["check"], title, Outcome(data["outcome"]), reason, data["clause"])


def worst(findings: Iterable[Finding]) -> Outcome:
    return max((finding.outcome for finding in findings), key=list(Outcome).index, default=Outcome.PASS)
