"""A limit in words, for pages, for the difference between two versions of the terms, and for the manual."""

from collections.abc import Iterable, Iterator
from decimal import Decimal

from custody.core.messages import Message, bilingual, msg, verbatim
from custody.core.money import trimmed
from funds.terms.limits import library
from funds.terms.limits.conditions import COMPARISONS, Condition
from funds.terms.limits.schema import AT_ONCE, AVERAGES, NO_ADDING, Limit, ListKind, Supervision
from funds.terms.limits.spans import span_words
from funds.terms.limits.vocabulary import ATTRIBUTES, BASES, GROUPINGS, TRAITS
from funds.terms.parts import Clause, Item, in_words, joined

LISTS: dict[ListKind, Message] = {
    "counterparties": msg("Interbank counterparties"),
    "deposit_banks": msg("Deposit banks"),
    "related_parties": msg("Related parties"),
    "pool": msg("Securities pool"),
}


def _chain(link: Message, parts: Iterable[Message]) -> Message:
    first, *rest = parts
    return Message(link.template, {"a": first, "b": _chain(link, rest)}) if rest else first


_AND, _OR, _EITHER = msg("{a}, and {b}"), msg("{a} / {b}"), msg("{a}; or {b}")


def _test_words(name: str, test: object) -> Message:
    match test:
        case dict() if name == "not":
            return msg("not ({condition})", condition=condition_words(test))
        case list() if name == "any":
            return msg("({options})", options=_chain(_EITHER, map(condition_words, test)))
        case list() if name == "is":
            return _chain(_OR, (bilingual(library.sets()[n]["title"], library.sets()[n]["title_zh"]) for n in test))
    attribute = ATTRIBUTES[name]
    if isinstance(test, list):
        choices = _chain(_OR, (attribute.choices[each] for each in test))
        return choices if name in ("kind", "side") else msg("{subject}: {news}", subject=attribute.label, news=choices)
    if isinstance(test, dict):
        bounds = ((COMPARISONS[w], span_words(b) if attribute.type == "span" else b) for w, b in sorted(test.items()))
        return _chain(_AND, (msg("{name} {sign} {bound}", name=attribute.label, sign=s, bound=b) for s, b in bounds))
    return attribute.label if test else msg("not ({condition})", condition=attribute.label)


def condition_words(condition: Condition) -> Message:
    names = sorted(condition, key=lambda name: (name not in ("is", "kind"), name))
    return _chain(_AND, (_test_words(name, condition[name]) for name in names))


_MEASURES = {
    "average_term": msg("Average remaining term"),
    "average_life": msg("Average remaining life"),
    "deviation": msg("Shadow deviation"),
    "lasting_deviation": msg("Shadow deviation, on two trading days running"),
}
_DIRECTIONS = {"below": msg("negative"), "above": msg("positive"), None: msg("either way")}


def bounds(least: Decimal | None, most: Decimal | None, check: str = "ratio") -> str:
    if most is not None and check in (*AVERAGES, "deviation"):
        return f"≤ {trimmed(most)} 天" if check in AVERAGES else f"< {trimmed(most)}%"
    if least is not None and most is not None:
        return f"{trimmed(least)}–{trimmed(most)}%"
    return f"≥ {trimmed(least)}%" if least is not None else f"≤ {trimmed(most)}%" if most is not None else ""


def shown(stated: str) -> Message | str:
    """`bounds` in the reader's language. Cases store them as official papers print them."""
    return msg("{count} days", count=stated.removesuffix(" 天")) if stated.endswith(" 天") else stated


def how(limit: Limit) -> Message:
    if limit.check == "manual":
        return msg("Manual check, attested")
    what = condition_words(limit.holdings) if limit.holdings else BASES["total_assets"].label
    if limit.check in _MEASURES:
        side = limit.check not in AVERAGES and _DIRECTIONS[limit.direction]
        what = joined(_MEASURES[limit.check], side, shown(bounds(limit.min, limit.max, limit.check)))
    elif limit.is_ratio:
        what = msg(
            "{what}: {bounds} of {base}", what=what, bounds=bounds(limit.min, limit.max), base=BASES[limit.of].label
        )
    else:
        what = msg("No deal: {what}", what=what) if limit.check == "deal" else msg("None held: {what}", what=what)
    return joined(
        what,
        limit.per and GROUPINGS[limit.per],
        limit.across == "manager" and msg("across the manager's funds held here"),
        limit.top_ten_above is not None
        and msg("while the top ten holders have more than {share}%", share=trimmed(limit.top_ten_above)),
        limit.when and msg("when {traits}", traits=_chain(_AND, map(TRAITS.__getitem__, limit.when))),
        limit.unless and msg("unless {traits}", traits=_chain(_OR, map(TRAITS.__getitem__, limit.unless))),
    )


def cure(limit: Limit) -> Message | None:
    """Of a passive breach."""
    if limit.check == "manual":
        return None
    if limit.cure == AT_ONCE or limit.check == "deal":
        return msg("At once")
    if limit.cure == NO_ADDING:
        return msg("No date; no more may be bought")
    span = span_words(limit.cure)
    return msg("{span} from the rating report", span=span) if limit.cure_from == "rating_date" else span


def _cited(number: str | None) -> Clause | None:
    return Clause(number=number, title=number, title_zh=number) if number else None


def _lists(kinds: Iterable[ListKind]) -> Message:
    return joined(*(LISTS[kind] for kind in kinds))


def describe(terms: Supervision) -> Iterator[Item]:
    yield Item(msg("Build-up period, in months"), verbatim(terms.build_up_months))
    if terms.waiver_months:
        yield Item(msg("Waiver around an open period, in months"), verbatim(terms.waiver_months))
    for trait in ("index_fund", "etf_feeder"):
        if getattr(terms, trait):
            yield Item(msg("The fund is {trait}", trait=TRAITS[trait]), msg("Yes"))
    yield Item(msg("Warning margin, %"), verbatim(trimmed(terms.warning_margin)))
    yield Item(msg("The manager's reply to a notice"), in_words(terms.reply_within), _cited(terms.notice_clause))
    yield Item(
        msg("The custodian's reply to a notice"), in_words(terms.custodian_reply_within), _cited(terms.check_clause)
    )
    yield Item(msg("Acknowledging a list"), in_words(terms.lists_within), _cited(terms.lists_clause))
    if terms.lists_owed:
        yield Item(msg("Lists owed"), _lists(terms.lists_owed))
    if terms.open_unless_listed:
        yield Item(msg("With no list, all are allowed"), _lists(terms.open_unless_listed))
    if terms.list_update_months:
        yield Item(msg("Months between lists of counterparties"), verbatim(terms.list_update_months))
    yield Item(msg("Answering a request for prior review"), in_words(terms.consent_within))
    yield Item(msg("Months between attestations"), verbatim(terms.attest_months))
    labels: set[Message] = set()
    for limit in terms.limits:
        label = joined(msg("Investment limit {item}", item=limit.item or limit.clause), limit.name)
        label = joined(label, limit.key) if label in labels else label
        labels.add(label)
        margin = limit.warning_margin is not None and joined(msg("Warning margin, %"), limit.warning_margin)
        watch = limit.watch and msg("warning: {what}", what=condition_words(limit.watch))
        after = (allowed := cure(limit)) and msg("cure: {time}", time=allowed)
        yield Item(label, joined(how(limit), after, watch, margin), _cited(limit.clause))
