"""An amendment: a new version of the terms from a date, with the signed document. Past days keep theirs."""

from collections.abc import Callable
from datetime import date

from accounts.books import selectors as books
from accounts.registration.terms_form import AmendmentForm
from custody.access.roles import Ability
from custody.core.messages import Refusal, msg
from custody.workflows.steps import Act, Facts, Step
from funds.archive import documents
from funds.duties import calendar
from funds.duties import services as duties
from funds.registry import selectors as funds
from funds.registry import services as registry
from funds.registry.amendments import difference_facts, require_classes
from funds.registry.models import Mandate
from funds.terms import Terms, validate


def check(act: Act[Mandate], difference: Callable[[Terms, Terms], Facts] = difference_facts) -> Facts:
    mandate, old, new = act.target, funds.latest_terms(act.target), validate(act["terms"])
    latest = mandate.versions.latest("number")
    if act["based_on"] != latest.number or mandate.fund.is_effective != bool(act["effective"]):
        raise Refusal(msg("The terms or the fund's stage have changed since this was drafted."))
    if effective := act["effective"]:
        if old.has_fee("unstated"):  # a rate from a date would leave the days before it unable ever to close
            raise Refusal(msg("The terms give no management fee. Supply it on the fund's terms page."))
        # Reopened days count too: their replay must give what their own terms gave.
        closed = books.ever_closed_through(books.book_of(mandate))
        if closed >= max(effective, mandate.start):
            raise Refusal(msg("Days through {day} are closed, and keep their terms.", day=closed))
        if effective < latest.effective:
            raise Refusal(
                msg(
                    "Version {number} comes into force on {day}. This one cannot come before it.",
                    number=latest.number,
                    day=latest.effective,
                )
            )
        require_classes(old, new)
        if (old.category == "money") != (new.category == "money") or new.has_fee("unstated"):
            raise Refusal(
                msg("An amendment cannot change how a running fund's books are kept, or leave its fee unstated.")
            )
    if not (changes := list(difference(old, new))):
        raise Refusal(msg("Nothing in the terms is changed. File the document in the archive instead."))
    return changes


def amend(act: Act[Mandate]) -> None:
    mandate, actor = act.target, act.actor
    number = registry.add_terms(actor, mandate, validate(act["terms"]), act["effective"] or date.min, act.approval)
    documents.follow_terms(actor, mandate)
    documents.file(
        act.maker,
        mandate,
        "amendment",
        act["file"],
        title=act["reference"],
        day=act["signed_on"],
        subject=f"terms:{number}",
    )
    message = msg("{fund}: the terms have been amended ({name}).", fund=mandate, name=act["reference"])
    duties.tell_other_side(actor, mandate, f"terms:{mandate.pk}", message, mandate.url("terms"))
    calendar.refresh(actor, mandate)


AMEND = Step[Mandate](
    "amend",
    msg("Amend the terms"),
    Ability.MANAGE_FUNDS,
    amend,
    AmendmentForm,
    check,
    lambda mandate: not mandate.fund.ended,
    place="terms",
)
