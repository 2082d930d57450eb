"""Filling in what an agreement leaves to the fund contract."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from custody.core.messages import Message, Refusal, msg
from custody.core.text import fold
from custody.formats import limits
from funds.terms.files import validate
from funds.terms.schema import Terms


def questions(terms: Terms) -> list[Message]:
    """What registration has to ask."""
    asked = []
    if terms.has_fee("unstated"):
        asked.append(msg("The agreement gives no management fee. No day closes until the fund contract's is supplied."))
    if not terms.classes_stated:
        asked.append(msg("The terms name no share classes. The fund has one, A, unless others are supplied."))
    return asked


def answered(
    terms: Terms,
    management_fee: Decimal | None = None,
    classes: Sequence[str] = (),
    sales_fees: Mapping[str, Decimal] | None = None,
    *,
    source: str = "",
) -> Terms:
    """An answer never overrides what the agreement states. The fees that it gives cite `source`."""
    data = terms.model_dump()
    cited = (
        {"clause": {"number": source, "title": "From the fund contract", "title_zh": "依基金合同"}} if source else {}
    )
    fees = data["fees"] = list(data["fees"])
    if management_fee is not None:
        if not terms.has_fee("unstated"):
            raise Refusal(msg("These terms already settle the management fee."))
        next(fee for fee in fees if fee["method"] == "unstated").update(method="daily", rate=management_fee, **cited)
    if sales_fees or (classes and tuple(classes) != terms.classes):
        if terms.classes_stated and not terms.has_fee("unstated"):
            raise Refusal(msg("These terms already settle the classes: {names}.", names=", ".join(terms.classes)))
        fees += [
            {"kind": "sales_service", "share_class": name, "rate": r} | cited for name, r in (sales_fees or {}).items()
        ]
    if classes:
        data |= {"classes": classes, "classes_stated": True}
    return validate(data)


def read_classes(specs: Sequence[str]) -> tuple[list[str], dict[str, Decimal]]:
    """Classes and their sales service fees, from the likes of `A` and `C=0.40`."""
    parts = [fold(spec).upper().partition("=") for spec in specs]
    try:
        rates = {name: Decimal(rate.rstrip("%")) for name, sign, rate in parts if sign}
    except ArithmeticError:
        raise Refusal(msg("Write a class as A, or with its sales service fee in percent as C=0.40.")) from None
    for rate in rates.values():
        limits.check_digits(rate)
    return [name for name, _, _ in parts], rates
