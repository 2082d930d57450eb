"""Coming in as a person or a program does."""

import re

from django.core import mail
from django.test import Client
from django.urls import reverse

from custody.access import links
from custody.access.models import Approval
from custody.audit.models import Event
from custody.runtime import jobs
from tests.world import PASSWORD, signed_in


def give_password(name, password=PASSWORD, **request):
    client = signed_in(None)
    return client, client.post("/sign-in/", {"username": str(name), "password": password}, **request)


def give_code(user, code):
    client, _ = give_password(user.username)
    return client, client.post("/sign-in/code/", {"code": code})


def is_in(client):
    return client.get("/inbox/").status_code == 200


def bearing(secret):
    client = Client(enforce_csrf_checks=True, headers={"Authorization": f"Bearer {secret}"})
    client.cookies["django_language"] = "en"
    return client


def events(name):
    return list(Event.objects.filter(name=f"staff.{name}").order_by("pk"))


def ask_for(remedy, maker, member):
    """Through the staff pages. Gives the request for approval."""
    client, address = signed_in(maker), reverse(f"staff_{remedy}", args=[member.pk])
    assert address in client.get(reverse("staff_member", args=[member.pk])).text
    assert client.post(address, {"reason": "已当面核实"}).status_code == 302
    return Approval.objects.latest("pk")


def mailed_link(address):
    """Lets the worker send what is waiting. Gives the path in the last mail to this address, if there is one."""
    for job in jobs.pending().filter(kind=links.JOB):
        jobs.run(job.pk)
    bodies = [message.body for message in mail.outbox if message.to == [address]]
    return re.search(r"/sign-in/link/\S+", bodies[-1])[0] if bodies else None
