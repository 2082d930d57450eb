"""Settlement, fees, deposits and files, for programs. Instructions and notices are served by their workflows."""

from django.http import HttpResponse
from django.views.decorators.cache import never_cache
from rest_framework.decorators import api_view
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.payments import deposits, proposals, reserve
from accounts.payments.outlook import Outlook, Span, require_current
from accounts.payments.views import authority, instructions
from custody.access.models import User
from custody.access.roles import Ability
from custody.core.digests import jsonable
from custody.core.messages import Problem, refuse_any, verbatim
from custody.portal.api import staff
from funds.registry.models import Mandate
from funds.registry.selectors import mandate_or_404


def _enter(request: Request, code: str) -> tuple[User, Mandate]:
    user = staff(request, Ability.READ_PAYMENTS)
    return user, mandate_or_404(user, code)


def _pick(row: object, names: str) -> dict[str, object]:
    return {name: getattr(row, name) for name in names.split()}


@api_view()
def settlement(request: Request, code: str) -> Response:
    (user, mandate), span = _enter(request, code), Span(request.query_params)
    refuse_any(
        Problem(verbatim(text), column=None if n == "__all__" else n) for n, e in span.errors.items() for text in e
    )
    outlook = Outlook(user, mandate, span)
    movements = [
        _pick(each, "key channel day amount references counterparty status")
        | {"due_at": outlook.due_at(each), "instruction": each.instruction and each.instruction.pk}
        for each in outlook.movements
    ]
    found = {
        **{name: amount for name, (_, amount) in outlook.figures.items()},
        "forecast": [_pick(day, "day opening moves closing") for day in outlook.forecast],
        "movements": movements,
        "minimums": [_pick(each, "account balance minimum lacking") for each in reserve.covers(mandate)],
    }
    return Response(jsonable(found))


@api_view()
def fees(request: Request, code: str) -> Response:
    found = [
        _pick(each.accrual, "period fee is_complete")
        | {name: each.figure(name) for name in ("accrued", "unpaid")}
        | {"class": each.accrual.key.subject or None, "due": each.due}
        | {"instruction": each.instruction and each.instruction.pk, "proposal": each.fields if each.is_wanted else None}
        for each in proposals.of(*_enter(request, code))
    ]
    return Response(jsonable({"fees": found}))


@api_view()
def term_deposits(request: Request, code: str) -> Response:
    user, mandate = _enter(request, code)
    require_current(user, mandate)
    rows = deposits.of(mandate)
    stages = deposits.stages(mandate, rows)
    found = [
        _pick(each.row, "reference counterparty principal start_date maturity_date")
        | {
            "status": stages[each.row.reference],
            "agreement": getattr(each.records.get("agreement"), "document_id", None),
            "certificate": getattr(each.records.get("certificate"), "paper_id", None),
            "statements": {quarter: getattr(each.records.get(quarter), "balance", None) for quarter in each.quarters},
        }
        for each in rows
    ]
    return Response(jsonable({"deposits": found}))


@api_view()
def payees(request: Request, code: str) -> Response:
    rows = _enter(request, code)[1].payees.order_by("pk").values("purpose", "name", "number", "bank", "effective")
    return Response(jsonable({"payees": list(rows)}))


@never_cache
@api_view()
def instruction_print(request: Request, pk: int, sheet: str) -> HttpResponse:
    return instructions.printed(staff(request, Ability.READ_PAYMENTS), pk, sheet)


@never_cache
@api_view()
def authorisation_paper(request: Request, pk: int, document: int) -> HttpResponse:
    return authority.paper(staff(request, Ability.READ_PAYMENTS), pk, document)
