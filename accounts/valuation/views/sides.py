"""The two valuations side by side."""

from decimal import Decimal

from django.utils.translation import gettext as _

from accounts.books.engine.chart import Key
from accounts.books.engine.state import MONEY_LABELS
from accounts.books.views.ledgers import journal_url
from accounts.valuation.models import Review
from accounts.valuation.rules.comparison import ClassPair, Result
from accounts.valuation.rules.statement import Holding
from custody.core.money import ZERO, round_to
from custody.portal.grid import Column, Grid, figure
from custody.portal.values import Change

Pair = tuple[Holding | None, Holding | None]


def _change(ours: Decimal | None, theirs: Decimal | None) -> Change:
    return Change((theirs or ZERO) - (ours or ZERO))


def _both(label: str) -> tuple[str, str]:
    return _("{figure} (custodian)").format(figure=label), _("{figure} (manager)").format(figure=label)


def classes(result: Result) -> Grid:
    def deviation(pair: ClassPair) -> Change | None:
        return None if pair.deviation is None else Change(round_to(pair.deviation, 4))

    columns = [Column(_("Class"), "name")]
    published = [(_("Unit NAV"), "unit_nav")]
    if any(pair.ours.income_per_10k is not None for pair in result.classes):
        published = [(str(MONEY_LABELS[name]), name) for name in ("income_per_10k", "yield_7d")]
    for label, name in ((_("Units"), "units"), (_("Net assets"), "net_assets"), *published):
        columns += [
            Column(heading, f"{side}.{name}") for heading, side in zip(_both(label), ("ours", "theirs"), strict=True)
        ]
    columns.append(Column(_("Deviation %"), deviation))
    return Grid(_("Classes"), columns, result.classes, row_style=lambda p: "differs" * p.is_in_error)


def accounts(result: Result, review: Review, *, linked: bool) -> Grid:
    def entries(account: str) -> str | None:
        return journal_url(review.book.mandate, Key(account), review.date) if linked else None

    columns = [
        Column(_("Account"), lambda pair: f"{pair.account} {pair.name}"),
        Column(_("Custodian"), "ours", link=lambda pair: entries(pair.account)),
        Column(_("Manager"), "theirs"),
        Column(_("Difference"), lambda pair: _change(pair.ours, pair.theirs)),
    ]
    title = _("Other accounts (liabilities are negative)")
    return Grid(title, columns, result.accounts, row_style=lambda pair: "differs" * (pair.ours != pair.theirs))


def _held(pair: Pair) -> Holding:
    held = pair[0] or pair[1]
    assert held
    return held


def _side(heading: str, side: int, name: str, least: int) -> Column:
    read = figure(name, least, most=8)
    return Column(heading, lambda pair: pair[side] and read(pair[side]))


def holdings(result: Result, review: Review, *, linked: bool) -> Grid:
    broken = {found.subject for found in result.breaks}

    def entries(pair: Pair) -> str | None:
        ours = pair[0]
        return (
            journal_url(review.book.mandate, Key(ours.account, "", ours.security), review.date)
            if linked and ours
            else None
        )

    columns = [
        Column(_("Security"), lambda pair: _held(pair).security, link=entries),
        Column(_("Name"), lambda pair: _held(pair).name, style="tight"),
    ]
    figures = [(_("Quantity"), "quantity", 0), (_("Price"), "price", 2), (_("Market value"), "value", 2)]
    if any(holding and holding.interest for pair in result.holdings for holding in pair):
        figures.append((_("Interest"), "interest", 2))
    for label, name, least in figures:
        columns += [_side(heading, side, name, least) for side, heading in enumerate(_both(label))]
    columns.insert(2, Column(_("Difference"), lambda pair: _change(*(h and h.value + h.interest for h in pair))))
    rows = sorted(result.holdings, key=lambda pair: _held(pair).security not in broken)
    return Grid(
        _("Holdings"),
        columns,
        rows,
        _("The fund holds no securities."),
        row_style=lambda p: "differs" * (_held(p).security in broken),
    )
