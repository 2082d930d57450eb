"""Showing and checking a change to the terms, and filling a gap in them."""

from datetime import date

from custody.access.roles import Ability
from custody.core.messages import Refusal, msg, verbatim
from custody.workflows.steps import Act, Facts, Step
from funds.registry import forms, selectors, services
from funds.registry.models import Mandate
from funds.terms import Terms, answers, changes, wording


def terms_facts(terms: Terms) -> Facts:
    return [(item.label, item.value) for item in wording.describe(terms)]


def difference_facts(old: Terms, new: Terms) -> Facts:
    return [
        (label, msg("{before} → {after}", before=before or "—", after=after or "—"))
        for label, before, after in wording.difference(old, new)
    ]


def whole_difference(old: Terms, new: Terms) -> Facts:
    """Also what has no words of its own, such as a clause or a name: a file can change anything."""
    worded = list(difference_facts(old, new))
    return worded + [
        (verbatim(place), msg("{before} → {after}", before=before, after=after))
        for place, before, after in changes.unworded(old, new)
    ]


def require_classes(old: Terms, new: Terms) -> None:
    if not set(old.classes) <= set(new.classes):
        raise Refusal(msg("The classes must include those that the fund has: {names}.", names=", ".join(old.classes)))


def _completed(act: Act[Mandate]) -> Terms:
    current = selectors.latest_terms(act.target)
    terms = answers.answered(
        current, act["management_fee"], *answers.read_classes(act["classes"] or []), source=act["source"]
    )
    require_classes(current, terms)
    return terms


def _complete(act: Act[Mandate]) -> None:
    """No day with a fee can have closed without the rate, so it applies from the first."""
    services.add_terms(act.actor, act.target, _completed(act), date.min, act.approval)


STEPS = [
    Step[Mandate](
        "complete_terms",
        msg("Complete the terms"),
        Ability.MANAGE_FUNDS,
        _complete,
        forms.CompletionForm,
        check=lambda act: difference_facts(selectors.latest_terms(act.target), _completed(act)),
        when=lambda mandate: selectors.latest_terms(mandate).has_fee("unstated"),
        place="terms",
    ),
]
