"""Each step's form page and API route, and each workflow's API list and record."""

import json
from collections.abc import Iterator
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db.models import Model
from django.http import HttpResponse, QueryDict
from django.urls import URLPattern, path
from django.utils.translation import gettext as _
from rest_framework.decorators import api_view
from rest_framework.metadata import SimpleMetadata
from rest_framework.request import Request
from rest_framework.response import Response

from custody.access.api import approval_data, warnings_data
from custody.access.models import Approval, User
from custody.api import fields
from custody.core.digests import jsonable
from custody.core.messages import Problem, Refusal, msg, refuse_any, verbatim
from custody.portal.api import filtered, paged_together, refuse_other_filters, refuse_unknown, staff
from custody.portal.forms import bind, form_page
from custody.portal.pages import StaffRequest, View, page
from custody.workflows.forms import StepForm
from custody.workflows.steps import Step, Workflow, workflow_of, workflows


def _target(workflow: Workflow[Any], step: Step[Any], user: User, key: object) -> Any:
    """Before its form is made, whose choices show the record as it now stands."""
    target = workflow.find(user, key)
    if not workflow.admits(user, step, target):
        raise PermissionDenied
    return target


def _step_page(workflow: Workflow[Any], step: Step[Any]) -> View:
    @page(step.ability, ("GET", "POST"))
    def view(request: StaffRequest, key: object) -> HttpResponse:
        target = _target(workflow, step, request.user, key)
        workflow.frame(request, target, step.place)
        form = bind(request, step.form, user=request.user, target=target, initial=request.GET.dict())
        return form_page(
            request,
            str(step.title),
            form,
            lambda data: workflow.take(request.user, step.name, target, data),
            intro=str(step.intro or ""),
            button=_("Request approval") if step.four_eyes is True else _("Submit"),
            template=form.template,
            about=None
            if target == getattr(request, "mandate", None)
            else (workflow.caption(target), workflow.address(target)),
        )

    return view


def form_data(request: Request) -> QueryDict:
    """JSON as a browser would have sent it. A number is read from its text, never through a float."""
    if isinstance(request.data, QueryDict):
        return request.data
    if not isinstance(request.data, dict):
        raise Refusal(msg("The body must be a JSON object."))
    data = QueryDict(mutable=True)
    for name, value in request.data.items():
        parts = [part for part in (value if isinstance(value, list) else [value]) if part is not None]
        data.setlist(name, [json.dumps(part) if isinstance(part, dict) else str(part) for part in parts])
    return data


def cleaned(form: Any) -> dict[str, Any]:
    """Of a form bound to `form_data`. It refuses what a page would show beside the fields, and unknown fields."""
    data = form.data
    refuse_unknown(data, {*form.fields, "csrfmiddlewaretoken"})
    refuse_any(
        Problem(msg("Give one value, not a list."), column=name)  # the form would keep the last and drop the rest
        for name, field in form.fields.items()
        if len(data.getlist(name)) > 1 and field.widget.value_from_datadict(data, form.files, name) == data[name]
    )
    errors = ((None if name == "__all__" else name, text) for name, texts in form.errors.items() for text in texts)
    refuse_any(Problem(verbatim(text), column=name) for name, text in errors)
    return form.cleaned_data


def _record(workflow: Workflow[Any], user: User, target: Any) -> dict[str, Any]:
    return jsonable(
        workflow.data(user, target)
        | workflow.details(user, target)
        | {"actions": [step.name for step in workflow.open_steps(user, target)]}
    )


def _options(request: Request, form: StepForm) -> Response:
    """The fields and choices that this record's form has for this user."""
    about = SimpleMetadata().determine_metadata(request, request.parser_context["view"])
    return Response(about | {"fields": fields.body(form.fields)})


def _step_api(workflow: Workflow[Any], step: Step[Any]) -> View:
    @api_view(["POST", "OPTIONS"])
    def view(request: Request, key: object) -> Response:
        user = staff(request, step.ability)
        target = _target(workflow, step, user, key)
        if request.method == "OPTIONS":
            return _options(request, step.form(user=user, target=target))
        form = step.form(form_data(request), request.FILES, user=user, target=target)
        outcome = workflow.take(user, step.name, target, cleaned(form))
        if isinstance(outcome, Approval):
            return Response({"approval": approval_data(outcome)} | warnings_data(outcome), status=202)
        if isinstance(outcome, Model) and outcome != target and (owner := workflow_of(user, outcome)):
            return Response(_record(owner, user, owner.find(user, owner.key_of(outcome))), status=201)
        return Response(_record(workflow, user, workflow.visible(user).filter(pk=target.pk).first() or target))

    return view


def _list_api(workflow: Workflow[Any]) -> View:
    @api_view()
    def view(request: Request) -> Response:
        user = staff(request, workflow.ability)
        refuse_other_filters(request, *workflow.filters, "q")
        found = workflow.search(user, request.query_params.get("q", ""))
        found = filtered(request, found, workflow.filters).order_by("-pk")
        return paged_together(request, found, lambda targets: workflow.listed(user, targets))

    return view


def _record_api(workflow: Workflow[Any]) -> View:
    @api_view()
    def view(request: Request, key: object) -> Response:
        user = staff(request, workflow.ability)
        return Response(_record(workflow, user, workflow.find(user, key)))

    return view


def patterns() -> Iterator[URLPattern]:
    for name, workflow in workflows.items():
        one = f"{name}/<{workflow.key[1]}:key>/"
        yield path(f"api/v1/{name}/", _list_api(workflow), name=f"api.{name}")
        yield path(f"api/v1/{one}", _record_api(workflow), name=f"api.{name}.record")
        for step in workflow.steps.values():
            action = f"{one}actions/{step.name.replace('_', '-')}/"
            yield path(action, _step_page(workflow, step), name=f"{name}.{step.name}")
            yield path(f"api/v1/{action}", _step_api(workflow, step), name=f"api.{name}.{step.name}")
