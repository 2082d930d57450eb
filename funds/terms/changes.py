"""What differs between two terms and does not show when they are put in words."""

from collections.abc import Callable, Iterator
from typing import Any

from pydantic import BaseModel

from funds.terms import wording
from funds.terms.parts import Clause
from funds.terms.schema import Terms

#: Gives the new terms with another value in one place.
_Put = Callable[[Any], Terms]


def unworded(old: Terms, new: Terms) -> Iterator[tuple[str, str, str]]:
    """Each place, with what it was and what it becomes. A value shows if the words are the same with it put back."""
    for place, before, after, put in _differing("", old, new, lambda whole: whole):
        if not _alters_words(new, put(before)):
            yield place, _text(before), _text(after)


def _alters_words(new: Terms, reverted: Terms) -> bool:
    try:
        return bool(wording.difference(reverted, new))
    except (TypeError, AttributeError, LookupError, AssertionError):
        return False  # it makes sense only with another change, so it is shown to be safe


def _differing(place: str, old: Any, new: Any, put: _Put) -> Iterator[tuple[str, Any, Any, _Put]]:
    if old == new:
        return
    if isinstance(new, BaseModel) and type(old) is type(new) and not isinstance(new, Clause):
        for name in type(new).model_fields:

            def put_field(value: Any, name: str = name) -> Terms:
                return put(new.model_copy(update={name: value}))

            yield from _differing(f"{place}.{name}".lstrip("."), getattr(old, name), getattr(new, name), put_field)
    elif isinstance(new, tuple) and isinstance(old, tuple) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):

            def put_item(value: Any, index: int = index) -> Terms:
                return put((*new[:index], value, *new[index + 1 :]))

            yield from _differing(f"{place}.{index + 1}", pair[0], pair[1], put_item)
    else:
        yield place, old, new, put


def _text(value: object) -> str:
    if isinstance(value, Clause):
        return " ".join(dict.fromkeys([value.number, value.title_zh, value.title]))
    if isinstance(value, BaseModel):
        return value.model_dump_json(exclude_defaults=True)
    if isinstance(value, tuple):
        return ", ".join(map(_text, value)) or "—"
    return "—" if value is None else str(value)
