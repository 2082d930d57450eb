"""A day's limits, the limits in force, a what-if and a limit's trial. Cases, lists and consents have workflows."""

from django import forms
from rest_framework.decorators import api_view
from rest_framework.request import Request
from rest_framework.response import Response

from custody.access.roles import Ability
from custody.core.digests import jsonable
from custody.portal.api import staff
from custody.portal.forms import DayField
from custody.workflows.routes import cleaned, form_data
from funds.registry.selectors import mandate_or_404, terms_today
from funds.terms.limits import rulebook as rules
from reporting.supervision import selectors, trials
from reporting.supervision.forms import DealForm
from reporting.supervision.rules import notes
from reporting.supervision.workflows.limits import LimitForm, added


class _Day(forms.Form):
    date = DayField(required=False)


@api_view()
def limits(request: Request, code: str) -> Response:
    user = staff(request, Ability.READ_LIMITS)
    day = cleaned(_Day(request.query_params))["date"]
    found = selectors.checked(user, mandate_or_404(user, code, day=day, past=True), day)
    return Response(jsonable({"date": found.date, "is_stale": found.is_stale, "limits": notes.data(found.results)}))


@api_view()
def rulebook(request: Request, code: str) -> Response:
    terms = terms_today(mandate_or_404(staff(request, Ability.READ_LIMITS), code))
    parts = {"agreed": rules.agreed(terms), "law": rules.statutory(terms), "manual": rules.manual_checks(terms)}
    return Response({name: [{"key": n.key} | n.model_dump(mode="json") for n in part] for name, part in parts.items()})


@api_view(["POST"])
def what_if(request: Request, code: str) -> Response:
    user = staff(request, Ability.READ_LIMITS)
    cleaned(form := DealForm(form_data(request), user=user, target=mandate_or_404(user, code)))
    return Response(jsonable(form.outcome().data()))


@api_view(["POST"])
def trial(request: Request, code: str) -> Response:
    user = staff(request, Ability.SUPERVISE)
    mandate = mandate_or_404(user, code)
    data = cleaned(LimitForm(form_data(request), user=user, target=mandate))
    tried = trials.try_limit(mandate, added(data), data["tried_from"], data["tried_to"])
    return Response(jsonable({"days": [{"date": day, "limits": notes.data([result])} for day, result in tried]}))
