"""The mail server is down while the day-end raises alarms, then breaks off in the middle of a batch, then works."""

from django.utils import timezone

from custody.celery import app
from faults import expect
from faults.lab import LOADED, Lab
from faults.mailbox import Mailbox
from funds.duties.models import Mail


def down(lab: Lab) -> str:
    with lab.at(LOADED), Mailbox() as mailbox:
        lab.start_broker()
        lab.request_dayend()
        worker = lab.worker(CUSTODY_SMTP_URL=mailbox.url)
        lab.drain(worker, sweeping=True)
        waiting = Mail.objects.exclude(next_try=None)
        expect((count := waiting.count()) > 1, "the day-end left no batch of mail to send")

        def send() -> None:
            """As the schedule would, once the wait of a minute or more is over."""
            waiting.update(next_try=(now := timezone.now()))
            app.send_task("funds.duties.tasks.send_mail")
            lab.until("a try of every mail", lambda: not waiting.filter(next_try=now).exists(), worker)

        send()
        expect(waiting.filter(failures=1).count() == count, "not every mail waits for another try")
        mailbox.breaks_at = taken = lab.random.randint(1, count - 1)
        mailbox.start()
        send()
        expect(waiting.count() == count - taken, "what waits is not what the server did not take")
        mailbox.breaks_at = None
        send()
        worker.stop()
        expect(mailbox.expect_each_once() == count, "a mail was lost")
        lab.check()
    return f"{count} mails waited, the server broke off after {taken}, and each arrived once"
