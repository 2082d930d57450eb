"""A fund's checklist of accounts, one account, and the vault."""

from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from accounts.opening import selectors
from accounts.opening.accounts import ACCOUNTS, REQUEST
from accounts.opening.kinds import KINDS
from accounts.opening.models import Account, Paper
from accounts.opening.selectors import Item
from accounts.opening.vault import COUNT, PAPERS, counts, missed
from custody.access.roles import Ability
from custody.portal.grid import Column, Grid, Link, list_page
from custody.portal.pages import page
from custody.portal.values import Badge
from custody.workflows import history
from funds.archive.categories import CATEGORIES
from funds.archive.models import Document
from funds.archive.selectors import visible_documents
from funds.registry.models import Mandate
from funds.registry.pages import FundRequest, fund_page
from funds.registry.workflows import FUNDS
from funds.terms.accounts import ACCOUNT_NAMES, NAMINGS, PARTIES

_TONES = {"open": "success", "in": "success", "frozen": "danger", "lost": "danger"}
_TONES |= dict.fromkeys(("closed", "withdrawn", "matured"), "secondary")


def _status(record: Account | Paper) -> Badge:
    return Badge(record.get_status_display(), _TONES.get(record.status, "warning"))


def _number(account: Account) -> str:
    return " / ".join(str(part) for part in (account.number, account.sub_account) if part)


@fund_page(Ability.READ_FUNDS)
def checklist(request: FundRequest) -> HttpResponse:
    user, mandate = request.user, request.mandate
    asks = user.can(REQUEST.ability) and REQUEST.when(mandate) and FUNDS.admits(user, REQUEST, mandate)

    def status(item: Item) -> object:
        if item.account:
            return _status(item.account)
        return Badge(_("Not requested"), "danger" if item.rule.required else "secondary")

    def address(item: Item) -> str | None:
        if item.account:
            return item.account.get_absolute_url()
        return f"{FUNDS.url(REQUEST.name, mandate)}?kind={item.rule.kind}" if asks else None

    columns = [
        Column(_("Kind of account"), lambda item: ACCOUNT_NAMES[item.rule.kind], address),
        Column(_("Status"), status, address),
        Column(_("Needed to go live"), lambda item: _("Yes") if item.rule.required else ""),
        Column(_("Naming rule"), lambda item: NAMINGS[item.rule.naming]),
        Column(_("Responsible"), lambda item: PARTIES[item.rule.responsible]),
        Column(_("Institution"), lambda item: item.account and item.account.institution),
        Column(_("Account number"), lambda item: item.account and _number(item.account), style="tight"),
        Column(_("Clause"), lambda item: item.rule.clause and item.rule.clause.number, style="tight"),
    ]
    grid = Grid(_("Accounts"), columns, selectors.checklist(mandate), actions=[Link(_("Vault"), mandate.url("vault"))])
    return list_page(request, grid, **FUNDS.offers(user, mandate, "accounts"))


def _papers(request: FundRequest, account: Account) -> Grid:
    needed = selectors.papers(account)
    wanted = Q(subject=account.subject) | Q(pk__in=[document.pk for document in needed.values() if document])
    seen = list(visible_documents(request.user).filter(wanted, mandate=account.mandate).order_by("pk"))
    rows: list[tuple[str, Document | None]] = [
        *needed.items(),
        *((d.category, d) for d in seen if d not in needed.values()),
    ]
    columns = [
        Column(_("Category"), lambda row: CATEGORIES[row[0]].name),
        Column(_("Status"), lambda row: Badge(_("On file"), "success") if row[1] else Badge(_("Missing"), "danger")),
        Column(
            _("Title"), lambda row: row[1] if row[1] in seen else None, lambda row: row[1] and row[1].get_absolute_url()
        ),
    ]
    return Grid(_("Papers"), columns, rows)


@page(Ability.READ_FUNDS)
def account(request: FundRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(ACCOUNTS.visible(request.user), pk=pk)
    ACCOUNTS.frame(request, found)
    rule = selectors.rule_of(found)
    facts = [
        (_("Institution"), found.institution),
        (_("Account name"), found.name),
        (_("Naming rule"), NAMINGS[rule.naming]),
        (_("Account number"), _number(found) or f"({KINDS[found.of_kind].form})"),
        (_("Reserved seals"), found.seals),
        (_("Responsible"), PARTIES[rule.responsible]),
        (_("Opened on"), found.opened_on),
        *([(_("Reported to the People's Bank on"), found.filed_on)] if rule.filing else []),
        *([(_("Account closed on"), found.closed_on)] if found.closed_on else []),
    ]
    tables = [_papers(request, found).table(), history.grid(ACCOUNTS.taken(found)).table()]
    context = {"title": found.kind_name, "status": _status(found), "facts": facts, "tables": tables}
    return render(request, "portal/record.html", context | ACCOUNTS.offers(request.user, found))


_PAPER = {
    "issuer": gettext_lazy("Issuer"),
    "amount": gettext_lazy("Face amount"),
    "maturity": gettext_lazy("Maturity date"),
    "received_on": gettext_lazy("Taken in on"),
    "moved_on": gettext_lazy("Last moved on"),
}


def _paper_columns(request: FundRequest) -> list[Column]:
    columns = [Column(_("Kind"), Paper.get_kind_display), *(Column(label, name) for name, label in _PAPER.items())]
    return [*columns, Column(_("Place in the vault"), "place")] if request.user.is_custodian else columns


def _counts(mandate: Mandate) -> Grid:
    columns = [
        Column(_("Date"), lambda count: count.data["day"], style="tight"),
        Column(_("Found in the vault"), lambda count: len(count.data["found"])),
        Column(_("Missing"), lambda count: ", ".join(missed(count))),
        Column(_("Remark"), lambda count: count.data.get("note"), style="prose"),
        Column(_("Maker"), "maker"),
        Column(_("Checker"), "approval.checker"),
    ]
    empty = _("The vault has not been counted. Each count appears here once a second person approves it.")
    return Grid(_("Counts of the vault"), columns, counts(mandate).reverse(), empty)


@fund_page(Ability.READ_FUNDS)
def vault(request: FundRequest) -> HttpResponse:
    user, mandate = request.user, request.mandate
    columns = [
        Column(_("Number on the paper"), "number", Paper.get_absolute_url),
        Column(_("Status"), _status),
        *_paper_columns(request),
    ]
    empty = _("The vault holds no paper for this fund. The custodian records each one here as it arrives.")
    grid = Grid(_("Vault"), columns, mandate.papers.order_by("-pk"), empty)
    grids = [_counts(mandate), history.grid(FUNDS.taken(mandate, "vault").exclude(step=COUNT.name))]
    tables = [each.table() for each in grids] if user.is_custodian else []
    return list_page(request, grid, tables=tables, **FUNDS.offers(user, mandate, "vault"))


@page(Ability.READ_FUNDS)
def paper(request: FundRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(PAPERS.visible(request.user), pk=pk)
    PAPERS.frame(request, found)
    context = {
        "title": found,
        "status": _status(found),
        "facts": [(column.heading, column.of(found)) for column in _paper_columns(request)],
        "tables": [history.grid(PAPERS.taken(found)).table()] if request.user.is_custodian else [],
    }
    return render(request, "portal/record.html", context | PAPERS.offers(request.user, found))
