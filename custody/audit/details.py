"""An event's data for the audit page: what a person can read, with the record as stored folded under it."""

import json

from django.utils.html import format_html

from custody.access.roles import ROLE_NAMES
from custody.audit.models import Event
from custody.core.messages import msg

#: The rest are digests, keys of rows and codes, which mean something only in the record as stored.
_LABELS = {
    "username": msg("Sign-in name"),
    "code": msg("Code"),
    "address": msg("Signed in from"),
    "name": msg("Name"),
    "roles": msg("Roles"),
    "added": msg("Added to the grants"),
    "removed": msg("Taken from the grants"),
    "date": msg("Date"),
    "day": msg("Date"),
    "through": msg("Through"),
    "due": msg("Due"),
    "reference": msg("Reference"),
    "clause": msg("Clause"),
    "version": msg("Version"),
    "purpose": msg("Purpose"),
    "retain_until": msg("Kept until"),
}
_ROLES = {str(role): name for role, name in ROLE_NAMES.items()}


def _worded(key: str, value: object) -> str:
    parts = [str(part) for part in (value if isinstance(value, list) else [value])]
    return ", ".join(str(_ROLES.get(part, part)) if key == "roles" else part for part in parts)


def in_words(event: Event) -> str:
    given = ((key, label) for key, label in _LABELS.items() if event.data.get(key))
    return " · ".join(f"{label} {_worded(key, event.data[key])}" for key, label in given)


def as_stored(event: Event) -> str:
    return f"{event.name} {json.dumps(event.data, ensure_ascii=False)}"


def folded(event: Event) -> str:
    return format_html(
        "<details><summary>{}</summary><code>{}</code></details>", in_words(event) or msg("As stored"), as_stored(event)
    )
