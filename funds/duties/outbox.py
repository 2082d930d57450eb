"""Where mail goes when no server is set: one `.eml` file a message, in the home's outbox."""

from collections.abc import Sequence

from django.conf import settings
from django.core.mail import EmailMessage
from django.core.mail.backends.base import BaseEmailBackend

from custody.runtime import disk


class FolderBackend(BaseEmailBackend):
    def send_messages(self, email_messages: Sequence[EmailMessage]) -> int:
        """A file is named by its message's id, so sending one again leaves one file."""
        settings.MAIL_OUTBOX.mkdir(mode=0o700, exist_ok=True)
        for message in (each.message() for each in email_messages):
            name = str(message["Message-ID"]).strip("<>").partition("@")[0]
            (draft := settings.MAIL_OUTBOX / f".{name}").write_bytes(message.as_bytes())
            disk.sync(draft)
            draft.replace(settings.MAIL_OUTBOX / f"{name}.eml")
        disk.sync(settings.MAIL_OUTBOX)  # they are recorded as sent next
        return len(email_messages)
