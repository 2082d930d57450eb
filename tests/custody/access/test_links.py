"""Invitations, and the reset of a forgotten password."""

import socket

import pytest
from aiosmtpd.controller import Controller
from django.core import mail
from django.core.serializers import serialize
from django.db import transaction

from custody.access import leavers, links, lockout, services, tokens
from custody.access.models import PasswordLink, User
from custody.access.roles import Role
from custody.audit.models import Event
from custody.core.messages import Refusal
from custody.operations.causes import cause_of
from custody.runtime.models import Job
from funds.registry import staff
from tests.custody.access.doors import events, give_code, give_password, is_in, mailed_link
from tests.world import OPERATOR, PASSWORD, Phone, signed_in

ADDRESS, CHOSEN = "someone@example.com", "one-of-their-own"


def choose(link, password=CHOSEN):
    return signed_in(None).post(link, {"new_password1": password, "new_password2": password})


def forget(name):
    return signed_in(None).post("/sign-in/forgotten/", {"username": name}, follow=True)


def appoint(admins, member=None, email=ADDRESS, name="newcomer"):
    return staff.request_change(
        admins[0], member, username=name, name="新人", roles=[Role.AUDITOR], funds=[], email=email
    )


@pytest.fixture
def member(house):
    """An approver with an address and a second factor."""
    User.objects.filter(pk=house.maker.pk).update(email=ADDRESS)
    Phone.of(house.maker)
    return User.objects.get(pk=house.maker.pk)


def test_an_invitation_follows_approval_and_works_once(house, admins):
    request = appoint(admins)
    assert mailed_link(ADDRESS) is None
    house.approve(request, admins[1])
    link = mailed_link(ADDRESS)
    assert "newcomer" in mail.outbox[0].body and house.custodian.name in mail.outbox[0].body
    assert link.split("/")[-2] not in serialize("json", [*PasswordLink.objects.all(), *Event.objects.all()])
    assert ">Invited<" in signed_in(admins[0]).get("/staff/").text

    assert signed_in(None).get(link).status_code == 200
    assert "too short" in choose(link, "short").text
    assert choose(link)["Location"] == "/sign-in/"
    assert choose(link, "somebody-elses-try").status_code == 410
    assert is_in(give_password("newcomer", CHOSEN)[0])
    assert [len(events(name)) for name in ("invited", "link_sent", "link_used")] == [1, 1, 1]


def test_an_invitation_lasts_three_days_and_its_owner_can_renew_it(house, wait, admins):
    house.approve(appoint(admins), admins[1])
    link = mailed_link(ADDRESS)
    wait(hours=71)
    assert signed_in(None).get(link).status_code == 200
    wait(hours=1)
    assert choose(link).status_code == 410
    assert "Invitation expired" in signed_in(admins[0]).get("/staff/").text
    forget("newcomer")
    assert choose(mailed_link(ADDRESS)).status_code == 302


def test_two_colleagues_are_not_invited_at_one_address(house, admins):
    first, second = appoint(admins), appoint(admins, name="another", email=ADDRESS.upper())
    house.approve(first, admins[1])
    with pytest.raises(Refusal, match="needs their own"), transaction.atomic():
        house.approve(second, admins[1])


def test_someone_who_returns_by_invitation_has_no_old_password(house, admins, member):
    User.objects.filter(pk=member.pk).update(is_active=False)  # as a release before leavers left them
    house.approve(appoint(admins, member), admins[1])
    assert not User.objects.get(pk=member.pk).check_password(PASSWORD)
    assert choose(mailed_link(ADDRESS)).status_code == 302


def test_a_reset_ends_sessions_and_tokens_and_leaves_the_second_factor(member):
    session, _ = signed_in(member), tokens.issue(member)
    forget(member.username)
    link = mailed_link(ADDRESS)
    assert is_in(session) and User.objects.get(pk=member.pk).check_password(PASSWORD), "asking changes nothing"
    choose(link, PASSWORD)
    assert not is_in(session) and not member.tokens.exists()
    assert not is_in(give_password(member.username)[0])
    assert is_in(give_code(member, Phone.of(member).code())[0])


def test_a_reset_ends_no_lock_out(member):
    for _ in range(lockout.TRIES):
        give_password(member.username, "wrong")
    forget(member.username)
    choose(mailed_link(ADDRESS))
    assert "Too many wrong tries" in give_password(member.username, CHOSEN)[1].text


@pytest.mark.parametrize("change", ["hour", "password", "address", "leaving", "device", "newer"])
def test_what_ends_a_reset_link(wait, member, change):
    forget(member.username)
    link = mailed_link(ADDRESS)
    assert signed_in(None).get(link).status_code == 200
    {
        "hour": lambda: wait(hours=1),
        "password": lambda: services.change_password(member, PASSWORD),
        "address": lambda: User.objects.filter(pk=member.pk).update(email="new@example.com"),
        "leaving": lambda: leavers.leave(OPERATOR, member),
        "device": lambda: member.authenticator.delete(),
        "newer": lambda: (wait(minutes=5), forget(member.username)),
    }[change]()
    assert choose(link).status_code == 410


def test_every_name_is_answered_alike_and_a_mailbox_is_not_flooded(house, member):
    unprotected = house.staff(Role.SETTLEMENT)
    User.objects.filter(pk=unprotected.pk).update(email="other@example.com")
    for name in (member.username, member.username, "nobody", house.checker.username, unprotected.username):
        assert "one is on its way" in forget(name).text
        mailed_link(ADDRESS)
    assert [message.to for message in mail.outbox] == [[ADDRESS]]


def test_a_mail_server_that_is_down_or_refuses_only_delays_it(member, settings):
    class Mailbox:
        received, answer = [], "451 Not now"

        async def handle_DATA(self, server, session, envelope):
            self.received.append(envelope.content.decode())
            return self.answer

    with socket.create_server(("127.0.0.1", 0)) as free:
        settings.EMAIL_HOST, settings.EMAIL_PORT = free.getsockname()
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"

    def cause():
        mailed_link(ADDRESS)
        return str(cause_of(Job.objects.get(kind=links.JOB)))

    forget(member.username)
    assert cause() == "Another server did not answer."
    server = Controller(mailbox := Mailbox(), hostname="127.0.0.1", port=settings.EMAIL_PORT)
    server.start()
    try:
        assert cause() == "The mail server would not take the message."
        mailbox.answer = "250 OK"
        assert cause() == "None"
    finally:
        server.stop()
    refused, taken = (text.split(settings.PORTAL_URL)[1].split()[0] for text in mailbox.received)
    assert [choose(link).status_code for link in (refused, taken)] == [410, 302]
