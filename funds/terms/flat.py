"""The terms as one flat set of named values, which is what a form edits and an agreement's draft fills in."""

from collections.abc import Mapping
from typing import Any, get_args

from funds.terms import distributions, liability, payments, reports, succession
from funds.terms.accounts import AccountKind, usual_rule
from funds.terms.answers import read_classes
from funds.terms.files import validate
from funds.terms.parts import Clause
from funds.terms.records import OCCASIONS
from funds.terms.schema import Income, Terms
from funds.terms.wording import REPORTS

Tree = dict[str, Any]
Values = Mapping[str, Any]

#: For each value: its place in the tree, and that of the clause that it comes from.
_PLACES: dict[str, tuple[str, str]] = {
    **{name: (name, "") for name in ("fund_name", "manager", "custodian", "category", "operation")},
    "management_method": ("fees.management.method", "fees.management.clause"),
    **{f"{kind}_fee": (f"fees.{kind}.rate", f"fees.{kind}.clause") for kind in ("management", "custody")},
    **{f"{kind}_excludes_own": (f"fees.{kind}.excludes", "") for kind in ("management", "custody")},
    "fee_payment_days": ("fee_payment_days", ""),
    "nav_decimals": ("precision.decimals", "precision.clause"),
    "nav_rounding": ("precision.rounding", "precision.clause"),
    **{
        name: (f"income.{name}", "income.clause")
        for name in ("per_10k_decimals", "per_10k_rounding", "yield_decimals", "carry_forward", "amortisation")
    },
    "valuation_lag": ("review.valuation_lag", "review.clause"),
    **{name: (f"review.{name}", "review.error_clause") for name in ("report_at", "announce_at")},
    **{
        name: (f"instructions.{name}", "instructions.clause")
        for name in ("cut_off", "lead_time_hours", "lead_time_in_working_hours")
    },
    **{f"{name}_review_days": (f"report_reviews.{name}.count", "report_reviews.clause") for name in REPORTS},
    **{f"{name}_review_unit": (f"report_reviews.{name}.unit", "") for name in REPORTS},
    **{
        f"{prefix}retention_{part}": (f"records.{name}.{field}", f"records.{name}.clause")
        for prefix, name in (("", "documents"), ("contract_", "contracts"), ("register_", "registers"))
        for part, field in (("years", "years"), ("from", "counted_from"))
    },
    "originals_days": ("records.originals_within.count", "records.originals_clause"),
    "originals_unit": ("records.originals_within.unit", "records.originals_clause"),
    "vault_count_months": ("records.vault_count_months", ""),
    "needs_id_numbers": ("registers.needs_id_numbers", ""),
    **{
        f"register_{name}{suffix}": (f"occasions.{name}.{field}", f"occasions.{name}.clause")
        for name in OCCASIONS
        for suffix, field in (("", "owed"), ("_days", "within.count"))
    },
    **{
        f"{kind}_{field}": (f"accounts.{kind}.{field}", f"accounts.{kind}.clause")
        for kind in get_args(AccountKind)
        for field in ("required", "naming", "responsible", "filing")
    },
    **succession.PLACES,
    **payments.PLACES,
    **reports.PLACES,
    **distributions.PLACES,
    **liability.PLACES,
}
_EXCLUDES = {"management": "own_managed", "custody": "own_custodied"}


def _open_period(period: Tree | None) -> Tree:
    return period or {"count": None, "unit": "working_days"}


def _closed_period(period: Tree) -> Tree | None:
    return period if period["count"] else None


def _tree(terms: Terms) -> Tree:
    """Every part present and found by name, whether or not the terms have it."""
    tree = terms.model_dump()
    fees = {fee["share_class"] or fee["kind"]: fee for fee in tree["fees"]}
    tree["fee_payment_days"] = next(filter(None, (fee.paid_within_working_days for fee in terms.fees)), None)
    for kind in _EXCLUDES:
        fee = fees.setdefault(kind, {"kind": kind, "method": "none", "rate": None, "excludes": None})
        fee["excludes"] = bool(fee["excludes"])
    occasions = {each["occasion"]: each | {"owed": True} for each in tree["registers"]["occasions"]}
    tree["occasions"] = {name: occasions.get(name, {"occasion": name, "owed": False}) for name in OCCASIONS}
    for each in tree["occasions"].values():
        each["within"] = _open_period(each.get("within"))
    tree["report_reviews"] |= {name: _open_period(tree["report_reviews"][name]) for name in REPORTS}
    tree["records"]["originals_within"] = _open_period(tree["records"]["originals_within"])
    accounts = {kind: terms.account_rule(kind).model_dump() for kind in get_args(AccountKind)}
    return tree | {"fees": fees, "accounts": accounts, "income": tree["income"] or Income().model_dump()}


def _get(tree: Tree, place: str) -> Any:
    name, _, rest = place.partition(".")
    return _get(tree[name], rest) if rest else tree.get(name)


def _set(tree: Tree, place: str, value: object) -> None:
    parent, _, name = place.rpartition(".")
    (_get(tree, parent) if parent else tree)[name] = value


def flatten(terms: Terms) -> dict[str, Any]:
    tree = _tree(terms)
    sales = {fee.share_class: f"={fee.rate}" for fee in terms.fees if fee.share_class}
    values = {name: _get(tree, place) for name, (place, _) in _PLACES.items()}
    return values | {"classes": [name + sales.get(name, "") for name in terms.classes]}


def rebuild(terms: Terms, values: Values, clauses: Mapping[str, Clause], otherwise: Clause | None = None) -> Terms:
    """The terms with these values. A changed one loses its old clause, and cites its own or `otherwise`."""
    tree, present = _tree(terms), flatten(terms)
    changed = [name for name in _PLACES if name in values and values[name] != present[name]]
    for name in changed:
        _set(tree, _PLACES[name][0], values[name])
    cited = dict.fromkeys(changed, otherwise) | {name: clause for name, clause in clauses.items() if name in _PLACES}
    for name in sorted(cited, key=lambda name: name in clauses):
        if place := _PLACES[name][1]:
            _set(tree, place, cited[name])
    classes, sales = read_classes(values.get("classes", present["classes"]))
    days = tree.pop("fee_payment_days")
    fees = [_whole_fund_fee(tree["fees"][kind], excludes) for kind, excludes in _EXCLUDES.items()]
    for name, rate in sales.items():
        old = tree["fees"].get(name, {})
        clause = old.get("clause") if old.get("rate") == rate else otherwise
        fees.append(
            old | {"kind": "sales_service", "share_class": name, "rate": rate, "clause": clauses.get("classes", clause)}
        )
    for fee in filter(None, fees):
        if "fee_payment_days" in changed or "paid_within_working_days" not in fee:
            fee["paid_within_working_days"] = days
    stated = terms.classes_stated or tuple(classes) != terms.classes
    return validate(
        _folded(tree, terms) | {"fees": list(filter(None, fees)), "classes": classes, "classes_stated": stated}
    )


def _whole_fund_fee(fee: Tree, excludes: str) -> Tree | None:
    method = fee["method"] if fee["kind"] == "management" else "none" if fee["rate"] is None else "daily"
    if method == "none" and fee["rate"] is None:
        return None
    fee["scale"] = fee.get("scale") if method == "floating" else None
    return fee | {"method": method.replace("none", "unstated"), "excludes": excludes if fee["excludes"] else None}


def _folded(tree: Tree, terms: Terms) -> Tree:
    occasions = [each for each in tree.pop("occasions").values() if each.pop("owed")]
    tree["registers"]["occasions"] = [each | {"within": _closed_period(each["within"])} for each in occasions]
    tree["report_reviews"] |= {name: _closed_period(tree["report_reviews"][name]) for name in REPORTS}
    tree["records"]["originals_within"] = _closed_period(tree["records"]["originals_within"])
    listed = {rule.kind for rule in terms.accounts}
    accounts = [
        r
        for kind, r in tree["accounts"].items()
        if kind in listed or r != usual_rule(kind, required=False).model_dump()
    ]
    return tree | {"accounts": accounts, "income": tree["income"] if tree["category"] == "money" else None}
