"""Events in words. A step's event has the step's title. An app names its others in `NAMES`, in its `audit_names.py`."""

from collections.abc import Mapping
from importlib import import_module

from django.apps import apps
from django.utils.module_loading import module_has_submodule

from custody.audit.models import Event
from custody.core.messages import Message, msg, verbatim

_names: dict[str, Message] = {}


def register(names: Mapping[str, Message]) -> None:
    """By the code of an event, or of an action that is put up for approval."""
    _names.update(names)


def discover() -> None:
    for app in apps.get_app_configs():
        if module_has_submodule(app.module, "audit_names"):
            register(import_module(f"{app.name}.audit_names").NAMES)


def name_of(code: str) -> Message:
    """A code that nobody has named is spelt out."""
    return _names.get(code) or verbatim(code.replace(".", ": ").replace("_", " ").capitalize())


def describe(event: Event) -> Message:
    if event.name.startswith("approval.") and (action := event.data.get("action")):
        return msg("{subject}: {news}", subject=name_of(event.name), news=name_of(action))
    return name_of(event.name)


def matching(text: str) -> list[str]:
    """The codes whose names hold the text, in the reader's language."""
    return [code for code, name in _names.items() if text.casefold() in str(name).casefold()]
