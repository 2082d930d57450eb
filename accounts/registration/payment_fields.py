from django import forms

from custody.core.messages import Message


def sections() -> list[tuple[Message, dict[str, forms.Field], bool]]:
    return []
