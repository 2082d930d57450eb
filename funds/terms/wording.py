"""The terms in words, for their page and for the difference between two versions."""

from collections.abc import Iterator

from custody.core.messages import Message, msg, verbatim
from funds.terms.accounts import ACCOUNT_NAMES, NAMINGS, PARTIES, AccountRule
from funds.terms.limits import words as limits
from funds.terms.parts import Item, in_words, joined, percent
from funds.terms.records import OCCASIONS, Retention
from funds.terms.schema import FEE_NAMES, Fee, Terms

CATEGORIES = {
    "stock": msg("Stock fund"),
    "mixed": msg("Mixed fund"),
    "bond": msg("Bond fund"),
    "money": msg("Money fund"),
    "fund_of_funds": msg("Fund of funds"),
    "general": msg("Not specified"),
}
OPERATIONS = {"open_ended": msg("Open-ended"), "periodic_open": msg("Periodic-open")}
ROUNDINGS = {"half_up": msg("half up"), "truncate": msg("truncated")}
CARRYING = {"daily": msg("Carried forward daily"), "monthly": msg("Carried forward monthly")}
AMORTISING = {"straight_line": msg("Straight-line"), "effective_interest": msg("Effective interest")}
REPORTS = {
    "monthly": msg("Review of the monthly statements"),
    "quarterly": msg("Review of the quarterly report"),
    "interim": msg("Review of the interim report"),
    "annual": msg("Review of the annual report"),
}
RETENTIONS = {
    "documents": msg("Retention of documents"),
    "contracts": msg("Retention of major contracts"),
    "registers": msg("Retention of holder registers"),
}


def _fee(fee: Fee) -> Item:
    rate = msg("Floating") if fee.method == "floating" else msg("Not stated")
    value = joined(
        rate if fee.rate is None else msg("{rate}% a year", rate=percent(fee.rate)),
        fee.scale and fee.scale.in_words(),
        fee.excludes == "own_managed" and msg("not on the manager's own funds"),
        fee.excludes == "own_custodied" and msg("not on funds that the custodian holds"),
        fee.paid_within_working_days and msg("paid within {days} working days", days=fee.paid_within_working_days),
    )
    return Item(joined(FEE_NAMES[fee.kind], fee.share_class), value, fee.clause)


def _valuation(terms: Terms) -> Iterator[Item]:
    precision, review = terms.precision, terms.review
    if income := terms.income:
        ways = CARRYING[income.carry_forward], AMORTISING[income.amortisation]
        yield Item(
            msg("Decimals of income and yield"),
            joined(income.per_10k_decimals, ROUNDINGS[income.per_10k_rounding], income.yield_decimals, *ways),
            income.clause,
        )
        yield Item(msg("The top ten holders' share is due at"), verbatim(income.top_ten_by), income.top_ten_clause)
    else:
        yield Item(
            msg("Decimals of the unit NAV"),
            joined(precision.decimals, ROUNDINGS[precision.rounding]),
            precision.clause,
        )
    yield Item(msg("Trading days allowed for the valuation"), verbatim(review.valuation_lag), review.clause)
    thresholds = msg(
        "Report at {report}%, announce at {announce}%",
        report=percent(review.report_at),
        announce=percent(review.announce_at),
    )
    yield Item(msg("NAV errors"), thresholds, review.error_clause)
    yield Item(msg("If the two cannot agree"), msg("The manager's figure is published"), review.dissent_clause)


def _account(rule: AccountRule) -> Item:
    value = joined(
        NAMINGS[rule.naming],
        msg("needed to go live") if rule.required else msg("opened when needed"),
        msg("opened by: {party}", party=PARTIES[rule.responsible]),
        rule.filing and msg("reported to the People's Bank"),
    )
    return Item(ACCOUNT_NAMES[rule.kind], value, rule.clause)


def _records(terms: Terms) -> Iterator[Item]:
    records = terms.records
    for name, label in RETENTIONS.items():
        rule: Retention = getattr(records, name)
        years = msg("{years} years", years=rule.years) if rule.years else msg("The legal minimum")
        yield Item(label, joined(years, rule.counted_from == "fund_end" and msg("from the fund's end")), rule.clause)
    yield Item(msg("Originals of major contracts"), in_words(records.originals_within), records.originals_clause)
    yield Item(msg("Months between counts of the vault"), verbatim(records.vault_count_months))
    for each in terms.registers.occasions:
        yield Item(joined(msg("Holder register"), OCCASIONS[each.occasion]), in_words(each.within), each.clause)
    if terms.registers.needs_id_numbers:
        yield Item(msg("A register needs ID numbers"), msg("Yes"))


def _timetable(terms: Terms) -> Iterator[Item]:
    rules, reviews = terms.instructions, terms.report_reviews
    if rules.cut_off:
        yield Item(msg("Cut-off for instructions"), verbatim(rules.cut_off), rules.clause)
    if rules.lead_time_hours:
        hours = joined(percent(rules.lead_time_hours), rules.lead_time_in_working_hours and msg("working hours"))
        yield Item(msg("Lead time, in hours"), hours, rules.clause)
    for name, label in REPORTS.items():
        if period := getattr(reviews, name):
            yield Item(label, in_words(period), reviews.clause)
    for limit in terms.noted_limits:
        yield Item(msg("Investment limit {item}", item=limit.item), verbatim(limit.text))


def describe(terms: Terms) -> list[Item]:
    sponsored = terms.sponsored and msg("Sponsored fund")
    return [
        Item(msg("Kind of fund"), joined(CATEGORIES[terms.category], OPERATIONS[terms.operation], sponsored)),
        Item(msg("Classes"), verbatim(", ".join(terms.classes))),
        *map(_fee, terms.fees),
        *_valuation(terms),
        *map(_account, terms.accounts),
        *_records(terms),
        *_timetable(terms),
        *terms.payments.describe(),
        *terms.reports.describe(),
        *(() if terms.money else terms.distributions.describe()),
        *terms.liability.describe(),
        *terms.deliveries.describe(),
        *terms.replacement.describe(),
        *terms.liquidation.describe(),
        *limits.describe(terms.supervision),
    ]


def difference(old: Terms, new: Terms) -> list[tuple[Message, Message | None, Message | None]]:
    """Each item that changed, with what it was and what it becomes."""
    before, after = ({item.label: item.value for item in describe(terms)} for terms in (old, new))
    return [
        (label, before.get(label), after.get(label))
        for label in before | after
        if before.get(label) != after.get(label)
    ]
