"""All that a fund is checked against: its own terms' limits, and the law's for its kind."""

from functools import cache

from funds.terms.limits import library
from funds.terms.limits.schema import Limit
from funds.terms.schema import Terms

_LONGEST_TITLE = 200


@cache
def law() -> tuple[Limit, ...]:
    return tuple(map(Limit.model_validate, library.read("law")))


def lasting_traits(terms: Terms) -> frozenset[str]:
    own = {name for name in ("index_fund", "etf_feeder") if getattr(terms.supervision, name)}
    return frozenset({terms.category, terms.operation, *own})


def agreed(terms: Terms) -> list[Limit]:
    """An item that was only noted from the agreement's text is a manual check until a limit is written for it."""
    limits = list(terms.supervision.limits)
    written = {limit.item for limit in limits}
    for noted in terms.noted_limits:
        if noted.item not in written:
            text = noted.text.strip()[:_LONGEST_TITLE] or noted.item
            limits.append(Limit(item=noted.item, clause=noted.item, title=text, title_zh=text, check="manual"))
    return limits


def statutory(terms: Terms) -> list[Limit]:
    traits = lasting_traits(terms)
    always_open = terms.operation == "open_ended"
    return [limit for limit in law() if limit.suits(traits) and not (always_open and "closed" in limit.when)]


def manual_checks(terms: Terms) -> list[Limit]:
    own = [limit for limit in agreed(terms) if limit.check == "manual"]
    stated = {limit.test for limit in own}
    return own + [limit for limit in statutory(terms) if limit.check == "manual" and limit.test not in stated]
