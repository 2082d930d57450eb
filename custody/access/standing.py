"""Whether someone can sign in, in a word, for the staff pages and the admin."""

from django.utils import timezone
from django.utils.translation import gettext as _

from custody.access import lockout
from custody.access.models import User
from custody.portal.values import Badge

#: What to select with a list of people.
RELATED = ("authenticator", "password_link")


def of(member: User, locked: lockout.Locked) -> Badge:
    if not member.is_active:
        return Badge(_("No"), "secondary")
    if member.is_invited and (link := getattr(member, "password_link", None)):
        if link.sent_at is None:
            return Badge(_("Invitation not sent yet"), "warning")
        is_open = link.expires_at > timezone.now()
        return Badge(_("Invited"), "primary") if is_open else Badge(_("Invitation expired"), "warning")
    return Badge(_("Locked out"), "danger") if locked(member) else Badge(_("Yes"), "success")


def factor(member: User) -> Badge:
    return Badge(_("In use"), "success") if hasattr(member, "authenticator") else Badge(_("Not set up"), "secondary")
