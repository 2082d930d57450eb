"""The columns of breaks, of our items and of each source's rows."""

from collections.abc import Iterable

from django.utils.translation import gettext as _

from accounts.reconciliation import feeds, selectors
from accounts.reconciliation.models import Advice, Break
from accounts.reconciliation.rules.findings import KINDS, describe
from accounts.reconciliation.rules.matching import Item
from custody.portal.grid import Column, Grid, figure
from custody.portal.values import Badge

_TRADES = (*feeds.TRADES.values(), feeds.MANAGER_TRADES)
#: Those whose rows are matched one by one. The others are balances.
MATCHED = (feeds.BANK, *_TRADES, feeds.CONFIRMATIONS, feeds.DIVIDENDS, feeds.RESERVE_MONEY)


def status(each: Break) -> Badge:
    label = Break.Status(each.status).label
    if each.status != Break.Status.OPEN:
        return Badge(label, "secondary" if each.status == Break.Status.ACCEPTED else "success")
    return Badge(_("Escalated"), "danger") if each.escalated_on else Badge(label, "warning")


def break_columns(*, with_fund: bool) -> list[Column]:
    fund = Column(
        _("Fund"),
        lambda each: each.mandate.fund.code if each.mandate else _("Pooled"),
        lambda each: selectors.address(each.party),
        style="tight",
        order="mandate__fund__code",
    )
    return [
        Column(_("Break"), str, Break.get_absolute_url, style="tight", order="pk"),
        *[fund] * with_fund,
        Column(_("Source"), "feed_title", style="phrase", order="feed"),
        Column(_("Date"), "date", style="tight"),
        Column(_("Kind"), lambda each: KINDS[each.kind], style="phrase"),
        Column(_("Details"), "what"),
        Column(_("Our figure"), figure("ours")),
        Column(_("Their figure"), figure("theirs")),
        Column(_("Age (working days)"), selectors.ages()),
        Column(_("Owner"), "owner", style="tight"),
        Column(_("Status"), status),
        Column(_("Explanation"), "explanation"),
    ]


def row_columns(feed: str) -> list[Column]:
    reference, amount = Column(_("Reference"), "reference"), Column(_("Money in (+) or out (−)"), "amount")
    security, quantity = Column(_("Security"), "subject"), Column(_("Quantity"), figure("quantity", 0))
    account = Column(_("Account number"), lambda row: row.account.replace("|", " "), order="account")  # market|number
    memo = Column(_("Memo"), "memo")
    balance = Column(_("Balance"), "amount")
    by_feed = {
        feeds.BANK: [
            amount,
            Column(_("Balance"), "balance"),
            Column(_("Other party"), "counterparty"),
            memo,
            reference,
        ],
        **{name: [account, security, quantity] for name in feeds.HOLDINGS.values()},
        **{name: [reference, security, quantity, amount] for name in _TRADES},
        feeds.CONFIRMATIONS: [reference, Column(_("Class"), "subject"), Column(_("Units"), figure("quantity")), amount],
        feeds.DIVIDENDS: [reference, Column(_("Class"), "memo"), amount],
        feeds.NAVS: [
            Column(_("Details"), lambda row: feeds.figure_name(row.subject)),
            Column(_("Figure stated"), figure("quantity")),
        ],
        feeds.TRIAL_BALANCE: [Column(_("Account"), "subject"), Column(_("Name"), "memo"), balance],
        feeds.RESERVE: [account, balance],
        feeds.RESERVE_MONEY: [account, reference, memo, amount],
    }
    return [Column(_("Date"), "date", Advice.get_absolute_url, style="tight"), *by_feed[feed]]


def sides(feed: str, ours: Iterable[Item], theirs: Iterable[object]) -> list[Grid]:
    """Our items, and the rows of theirs with these ids. An empty side is left out."""
    columns = [
        Column(_("Date"), "date", style="tight"),
        Column(_("Details"), describe, lambda item: item.link),
        Column(_("Money in (+) or out (−)"), "amount"),
    ]
    grids = [Grid(_("In our books"), columns, list(ours))]
    if rows := list(Advice.objects.filter(pk__in=list(theirs)).order_by("pk")):
        grids.append(Grid(feeds.FEEDS[feed].title, row_columns(feed), rows))
    return [grid for grid in grids if grid.rows]
