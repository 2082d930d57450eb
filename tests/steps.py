"""Taking a workflow's steps through the REST API, as staff would."""

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from custody.access.models import User
from funds.registry import services as registry
from tests.world import OPERATOR, signed_in


def ask(user, workflow, key, step, **data):
    """Post the step, and leave any request for approval waiting. A file is (name, bytes)."""
    fields = {n: SimpleUploadedFile(*v) if isinstance(v, tuple) else v for n, v in data.items() if v is not None}
    return signed_in(user).post(reverse(f"api.{workflow}.{step}", args=[key]), fields)


def approve(checker, asked):
    approval = asked.json()["approval"]
    decision = {"decision": "approve", "digest": approval["digest"]}
    return signed_in(checker).post(reverse("api_approval", args=[approval["id"]]), decision)


def colleague(user):
    """A second person, with the same roles and the same funds."""
    other, _ = User.objects.get_or_create(username=f"{user.username}-2", organisation=user.employer, roles=user.roles)
    registry.set_grants(OPERATOR, other, registry.granted_funds(user))
    return other


def take(user, workflow, key, step, checker=None, **data):
    """Gives the step's response or, where it needed a second person, that to their approval."""
    asked = ask(user, workflow, key, step, **data)
    return approve(checker or colleague(user), asked) if asked.status_code == 202 else asked


def done(response):
    """The body of a response that must have succeeded."""
    assert response.status_code in (200, 201), response.content.decode()
    return response.json()


def created(response):
    """The key of the record that a step made, at once or on approval."""
    body = done(response)
    return body["created"]["key"] if "created" in body else body["id"]


def refusal(response):
    """The problems of a response that must have been refused, one a line, each after its field if it has one."""
    assert response.status_code == 400, response.content.decode()
    return "\n".join(": ".join(filter(None, (p["column"], p["message"]))) for p in response.json()["problems"])


def read(user, workflow, key):
    return done(signed_in(user).get(reverse(f"api.{workflow}.record", args=[key])))
