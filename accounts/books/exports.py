"""The books, in a fund's export. Of a file shared with other funds it gives only this fund's rows, and the hash."""

from collections.abc import Iterator

from accounts.books.models import Flow, Line, Measure, Nav, Payment, Placement, Trade, Voucher
from funds.archive.export import Part, table
from funds.registry.models import Mandate

_SOURCE = ("source__stored__sha256", "row")


def parts(mandate: Mandate) -> Iterator[Part]:
    entry = ("entry", "entry__date", "entry__kind", "entry__reference", "entry__posting", "entry__posting__kind")
    lines = Line.objects.filter(book__mandate=mandate)
    yield table("journal", lines, "book__name", *entry, "account", "detail", "subject", "amount", "quantity", *_SOURCE)
    navs = Nav.objects.filter(day__book__mandate=mandate)
    figures = ("share_class", "net_assets", "units", "unit_nav")
    yield table("navs", navs, "day__book__name", "day__date", *figures, "day__reversal", "money")
    yield table(
        "vouchers", Voucher.objects.filter(book__mandate=mandate), "date", "memo", "lines", "approval", "cancellation"
    )
    if (measures := Measure.objects.filter(book__mandate=mandate)).exists():
        stated = ("id", "kind", "date", "stated", "reason", "maker__username", "document")
        yield table("measures", measures, *stated, "approval", "is_declined", "ended", "cancellation", "disclosed_on")
    paid = ("date", "kind", "reference", "account", "detail", "subject", "amount", "is_failure", "origin")
    yield table("payments", Payment.objects.filter(book__mandate=mandate), *paid)
    for name, model in (("trades", Trade), ("flows", Flow), ("placements", Placement)):
        own = [field.name for field in model._meta.concrete_fields if not field.is_relation and field.name != "row"]
        yield table(name, model._default_manager.filter(book__mandate=mandate), *own, *_SOURCE)
