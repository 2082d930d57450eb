"""A fund's settlement: the forecast, what is due, the reserve, shortfalls, fees and term deposits."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any
from urllib.parse import urlencode

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from accounts.payments import deposits, dues, expected, proposals, reserve, shortfalls
from accounts.payments.deposits import Deposit
from accounts.payments.expected import DayForecast, Expected
from accounts.payments.models import DepositRecord, Shortfall
from accounts.payments.outlook import Outlook, Span, require_current
from accounts.payments.rules import collateral
from accounts.payments.steps.shortfalls import SHORTFALLS
from accounts.payments.views.instructions import status_of
from custody.access.roles import Ability
from custody.core.dates import business_today
from custody.core.deadlines import due_on
from custody.core.money import round_to
from custody.portal.charts import Chart, line_chart
from custody.portal.grid import Column, Grid, Link, figure, list_page
from custody.portal.pages import page
from custody.portal.values import Badge
from custody.workflows import history
from funds.registry import selectors as funds
from funds.registry.pages import FundRequest, fund_page
from funds.registry.workflows import FUNDS

_WAN = 10_000
_TONES = {"confirmed": "success", "made_good": "success", "expected": "secondary", "warned": "warning"}


def _forecast(days: list[DayForecast]) -> Grid:
    def moved(channel: str) -> Callable[[DayForecast], Decimal | None]:
        return lambda day: day.moves.get(channel)

    columns = [
        Column(_("Date"), "day", style="tight"),
        Column(_("Opening balance"), "opening"),
        *(Column(title, moved(name)) for name, title in dues.CHANNELS.items() if name != "transfer"),
        Column(_("Closing balance"), "closing"),
    ]
    return Grid(_("Cash forecast"), columns, days, row_style=lambda day: "differs" * (day.closing < 0))


def _chart(outlook: Outlook) -> Chart | None:
    """The last balance stands until the end of the span."""
    days = outlook.forecast
    closing = {day.day: day.closing for day in days} | {outlook.horizon: days[-1].closing}
    moves = [(day.day, round_to((day.closing - day.opening) / _WAN, 2)) for day in days]
    return line_chart(
        {_("Closing balance"): [(day, round_to(amount / _WAN, 2)) for day, amount in closing.items()]},
        title=_("Cash forecast, in 10,000 yuan"),
        changes=(_("Money in (+) or out (−)"), moves),
        stepped=True,
    )


def _shortfall_status(each: Shortfall) -> Badge:
    return Badge(each.get_status_display(), _TONES.get(each.status, "danger"))


def _shortfalls(request: FundRequest) -> Grid:
    columns = [
        Column(_("Kind"), Shortfall.get_kind_display, Shortfall.get_absolute_url),
        Column(_("Status"), _shortfall_status),
        Column(_("Trade date"), "trade_date"),
        Column(_("Security"), "security"),
        Column(_("Amount"), "amount"),
        Column(_("Deadline"), "due_at"),
    ]
    rows = SHORTFALLS.visible(request.user).filter(mandate=request.mandate).order_by("-pk")[:20]
    return Grid(_("Overdrafts and oversales"), columns, rows, _("None."))


def _covers(request: FundRequest) -> Grid:
    columns = [
        Column(_("Account"), "title"),
        Column(_("Balance"), "balance"),
        Column(
            _("Minimum"), lambda each: Badge(_("Not recorded"), "warning") if each.minimum is None else each.minimum
        ),
        Column(_("In effect from"), "since"),
        Column(_("Lacking"), "lacking"),
    ]
    rows = reserve.covers(request.mandate)
    return Grid(_("Reserve and margin"), columns, rows, row_style=lambda each: "differs" * bool(each.lacking))


def _movements(request: FundRequest, outlook: Outlook) -> Grid:
    def link(each: Expected) -> str | None:
        if each.instruction or not each.group or not request.user.can(Ability.SETTLE) or each.day > business_today():
            return None
        step = "fail_settlement" if each.is_confirmed else "confirm_settlement"
        return f"{FUNDS.url(step, request.mandate)}?{urlencode({'movement': each.key})}"

    columns = [
        Column(_("Date"), "day", style="tight"),
        Column(
            _("Settlement of money"), "title", lambda each: each.instruction and each.instruction.get_absolute_url()
        ),
        Column(_("Other party"), "counterparty"),
        Column(_("Money in (+) or out (−)"), "amount"),
        Column(_("Deadline"), outlook.due_at, style="tight"),
        Column(
            _("Status"), lambda each: Badge(expected.STATUSES[each.status], _TONES.get(each.status, "danger")), link
        ),
    ]
    actions = [Link(_("Term deposits"), request.mandate.url("deposits"))]
    return Grid(
        _("Settlement of money"),
        columns,
        outlook.movements,
        _("No money moves on these days. Choose other dates to see more."),
        actions=actions,
    )


@fund_page(Ability.READ_PAYMENTS)
def settlement(request: FundRequest) -> HttpResponse:
    user, mandate, span = request.user, request.mandate, Span(request.GET)
    outlook = Outlook(user, mandate, span)
    return list_page(
        request,
        _movements(request, outlook),
        "payments/settlement.html",
        filters=span,
        figures=list(outlook.figures.values()),
        chart=_chart(outlook),
        table_above=_forecast(outlook.forecast).table(),
        tables=[_shortfalls(request).table(), _covers(request).table()],
        **FUNDS.offers(user, mandate, "settlement"),
    )


@page(Ability.READ_PAYMENTS)
def shortfall(request: FundRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(SHORTFALLS.visible(request.user), pk=pk)
    SHORTFALLS.frame(request, found)
    rule = shortfalls.rule_of(found)
    facts: list[tuple[str, object]] = [(_("Trade date"), found.trade_date), (_("Deadline"), found.due_at)]
    if found.kind == Shortfall.Kind.OVERSALE:
        clause = rule.oversale_clause
        facts += [
            (_("The deal's reference"), found.reference),
            (_("Security"), found.security),
            (_("Quantity oversold"), figure("quantity", 0)(found)),
            (_("Proceeds withheld"), found.amount),
        ]
    else:
        clause = rule.clause if found.status == Shortfall.Status.WARNED else rule.default_clause
        facts += [
            (_("Settlement date"), found.reference),
            (_("Lacking"), found.amount),
            (_("Collateral needed"), collateral.needed(found.amount, rule.collateral_percent)),
            (_("Collateral"), "\n".join(f"{code} × {quantity}" for code, quantity in found.collateral.items())),
            (_("It may be sold after"), shortfalls.disposal_from(found)),
        ]
    facts += [(_("Made good on"), found.ended_on), (_("Clause"), clause and clause.number)]
    steps = SHORTFALLS.taken(found).filter(maker__organisation=request.user.employer)
    context = {"title": found.get_kind_display(), "status": _shortfall_status(found), "facts": facts}
    context["tables"] = [history.grid(steps).table()]
    return render(request, "portal/record.html", context | SHORTFALLS.offers(request.user, found))


@fund_page(Ability.READ_PAYMENTS)
def fees(request: FundRequest) -> HttpResponse:
    user, mandate, calendar = request.user, request.mandate, funds.calendar()

    def is_offered(each: proposals.Proposal) -> bool:
        return each.is_wanted and user.can(Ability.SEND_INSTRUCTIONS)

    def status(each: proposals.Proposal) -> object:
        if not each.accrual.is_complete:
            return Badge(_("Still accruing"), "secondary")
        if each.is_wanted:
            return _("Send an instruction") if is_offered(each) else Badge(_("Awaiting its instruction"), "warning")
        return status_of(each.instruction) if each.instruction else Badge(_("Paid"), "success")

    def link(each: proposals.Proposal) -> str | None:
        if is_offered(each):
            return f"{FUNDS.url('send_instruction', mandate)}?{urlencode(each.fields)}"
        return each.instruction.get_absolute_url() if each.instruction else None

    columns = [
        Column(_("Month of the fee"), "accrual.period"),
        Column(_("Kind of fee"), "accrual.title"),
        Column(_("Accrued"), lambda each: each.figure("accrued")),
        Column(_("Unpaid"), lambda each: each.figure("unpaid")),
        Column(_("Due"), lambda each: each.due and due_on(calendar, each.due).shown),
        Column(_("Payee"), lambda each: each.payee and each.payee.name),
        Column(_("Status"), status, link),
    ]
    intro = "" if user.is_custodian else _("A month's figures show once you have sent your table for its end.")
    empty = _("No fee has accrued. Each month's fees appear here as its days are closed.")
    return list_page(request, Grid(_("Fees"), columns, proposals.of(user, mandate), empty, intro))


def _statements(deposit: Deposit) -> str:
    def said(record: DepositRecord | None) -> str:
        return (
            _("Awaited") if record is None else _("Agrees") if record.balance == deposit.row.principal else _("Differs")
        )

    return "\n".join(f"{quarter} {said(deposit.records.get(quarter))}" for quarter in deposit.quarters)


@fund_page(Ability.READ_PAYMENTS)
def term_deposits(request: FundRequest) -> HttpResponse:
    user, mandate = request.user, request.mandate
    require_current(user, mandate)
    rows, lacking = deposits.of(mandate)[::-1], Badge(_("Not recorded"), "warning")
    stages = deposits.stages(mandate, rows)

    def paper(what: str, name: str) -> Column:
        def of(each: Deposit) -> Any:
            return getattr(each.records.get(what), name, None)

        heading = _("Deposit certificate") if name == "paper" else _("Deposit agreement")
        return Column(
            heading,
            lambda each: getattr(of(each), "title", of(each)) or lacking,
            lambda each: of(each) and of(each).get_absolute_url(),
        )

    columns = [
        Column(_("The deposit's reference"), "row.reference"),
        Column(_("Counterparty"), "row.counterparty"),
        Column(_("Principal"), "row.principal"),
        Column(_("Start date"), "row.start_date", style="tight"),
        Column(_("Maturity date"), "row.maturity_date", style="tight"),
        paper(DepositRecord.AGREEMENT, "document"),
        paper(DepositRecord.CERTIFICATE, "paper"),
        Column(_("Quarterly statements"), _statements, style="prose"),
        Column(_("Status"), lambda each: deposits.STAGES[stages[each.row.reference]]),
    ]
    agreements = mandate.deposit_records.filter(what=DepositRecord.AGREEMENT).select_related("document")
    early = agreements.exclude(reference__in=[each.row.reference for each in rows]).order_by("pk")
    named = [
        Column(_("The deposit's reference"), "reference"),
        Column(_("Deposit agreement"), "document.title", lambda each: each.document.get_absolute_url()),
    ]
    tables = [Grid(_("Agreements whose deposit is not in the books"), named, early).table()] if early else []
    offers = FUNDS.offers(user, mandate, "deposits")
    empty = _("The fund has no term deposit. One appears here once its placement has been loaded.")
    return list_page(request, Grid(_("Term deposits"), columns, rows, empty), tables=tables, **offers)
