"""Who is mailed what, and what becomes of mail when the server fails."""

import email
import email.policy
import socket
from datetime import timedelta

import pytest
import time_machine
from aiosmtpd.controller import Controller
from django.utils import timezone

from custody.access.roles import Ability, Role
from custody.audit.models import Event
from custody.core.messages import verbatim
from funds.duties import services, tasks
from funds.duties.models import Mail
from funds.registry import services as registry
from funds.registry import staff
from tests.funds.duties.post import addressed, hourly, owe_an_original
from tests.world import OPERATOR, House, signed_in


def tell(house, text="消息", **options):
    services.notify(OPERATOR, [house.mandate.scope], "test", text, verbatim(text), "/notices/", **options)


def about(outbox, words):
    return sorted(mail.to[0] for mail in outbox if words in mail.body)


def test_the_doers_are_reminded_once_and_then_both_sides_overseers_hear_once(house, mailoutbox):
    doer, signer = addressed(house, Role.FUND_ACCOUNTANT, "manager"), addressed(house, Role.SIGNER, "manager")
    officer = addressed(house, Role.ACCOUNT_OFFICER)
    addressed(house, Role.REGISTRAR, "manager"), addressed(house, Role.SETTLEMENT)
    (
        addressed(house, Role.SIGNER, "manager", granted=False),
        addressed(House("970002", "丙银行", "丁基金"), Role.SIGNER, "manager"),
    )
    for user in (doer, signer, officer):
        signed_in(user).post("/duties/subscription/", {"action": "choose", "level": "pressing", "language": "en"})
    owe_an_original(house)
    hourly("2024-03-21")
    assert about(mailoutbox, "甲字七号") == []
    for day in ("2024-03-22", "2024-03-22", "2024-04-03", "2024-04-04", "2024-04-08"):
        hourly(day)
    assert about(mailoutbox, "甲字七号” is due on 2024-04-03") == sorted([doer.email, signer.email])
    assert about(mailoutbox, "甲字七号” was due on 2024-04-03") == sorted([doer.email, signer.email, officer.email])
    assert len(about(mailoutbox, "甲字七号")) == 5


def test_an_alarm_is_mailed_to_its_readers_and_a_plain_notice_only_to_those_who_ask(house, mailoutbox):
    keen, other = addressed(house, Role.SUPERVISION), addressed(house, Role.SETTLEMENT)
    signed_in(keen).post("/duties/subscription/", {"action": "choose", "level": "all", "language": "zh-hans"})
    tell(house, "平常")
    tell(house, "警报", alarm=True)
    tell(house, "名册", alarm=True, ability=Ability.READ_REGISTERS)
    tasks.send_mail()
    assert [about(mailoutbox, words) for words in ("平常", "名册")] == [[keen.email], [keen.email]]
    assert about(mailoutbox, "警报") == sorted([keen.email, other.email])
    assert "http://127.0.0.1:8000/notices/" in mailoutbox[0].body


def test_mail_is_withheld_from_one_who_has_since_lost_the_fund(house, mailoutbox):
    user = addressed(house, Role.SETTLEMENT)
    tell(house, alarm=True)
    registry.set_grants(OPERATOR, user, [])
    tasks.send_mail()
    assert (mailoutbox, Mail.objects.get().status) == ([], "withheld")


def test_with_no_server_each_mail_is_a_file_and_users_text_adds_no_header(house, settings, tmp_path):
    settings.EMAIL_BACKEND, settings.MAIL_OUTBOX = "funds.duties.outbox.FolderBackend", tmp_path / "outbox"
    user = addressed(house, Role.SETTLEMENT)
    tell(house, "标题\nBcc: other@example.com", alarm=True)
    tasks.send_mail()
    tasks.send_mail()
    (path,) = settings.MAIL_OUTBOX.iterdir()
    written = email.message_from_bytes(path.read_bytes(), policy=email.policy.default)
    assert (path.suffix, written["To"], written["Bcc"]) == (".eml", user.email, None)
    assert written["Subject"].endswith("标题 Bcc: other@example.com")


class Mailbox:
    def __init__(self):
        self.received, self.unknown = [], set()

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address in self.unknown:
            return "550 No such user"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        self.received += envelope.rcpt_tos
        return "250 OK"


@pytest.fixture
def server(settings):
    """A real SMTP server on a loopback port of its own, not yet started."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", port
    controller = Controller(Mailbox(), hostname="127.0.0.1", port=port)
    yield controller
    controller.stop(no_assert=True)


def send_in(minutes):
    with time_machine.travel(timezone.now() + timedelta(minutes=minutes)):
        tasks.send_mail()


def test_a_server_that_is_down_delays_mail_and_loses_none(house, server):
    users = [addressed(house, Role.SETTLEMENT), addressed(house, Role.SUPERVISION)]
    tell(house, alarm=True)
    send_in(0)
    assert [(mail.status, mail.failures) for mail in Mail.objects.all()] == [("waiting", 1)] * 2
    assert "Delayed" in signed_in(users[0]).get("/duties/subscription/").text
    server.start()
    for minutes in (2, 200):
        send_in(minutes)
    assert sorted(server.handler.received) == sorted(user.email for user in users)
    assert Event.objects.filter(name="mail.sent").count() == 2


def test_one_refused_address_holds_up_no_other_and_its_mail_follows_a_correction(house, server):
    wrong, right = addressed(house, Role.SETTLEMENT), addressed(house, Role.SUPERVISION)
    server.handler.unknown.add(wrong.email)
    server.start()
    tell(house, alarm=True)
    send_in(0)
    assert server.handler.received == [right.email]
    assert "No such user" in wrong.mails.get().error
    maker, checker = house.staff(Role.STAFF_ADMIN), house.staff(Role.STAFF_ADMIN)
    rights = {"username": "", "name": "某人", "roles": wrong.roles, "funds": [house.fund]}
    house.approve(staff.request_change(maker, wrong, email="new@example.com", **rights), checker)
    send_in(2)
    assert server.handler.received == [right.email, "new@example.com"]
