"""What of a log record may be written down: the program's own words, and values that can name nobody.

Nothing here looks for personal data, which has no fixed shape. Everything is withheld unless it is known to be safe.
"""

import errno
import inspect
import logging
import re
import sys
import traceback
from collections.abc import Iterator, Mapping
from datetime import date
from http import HTTPStatus
from typing import Any

from custody.core.messages import Message, Refusal

WITHHELD = "[withheld]"
#: Words that any logger may give as a value. A worker adds the names of its tasks and kinds of job.
vocabulary: set[str] = {status.phrase for status in HTTPStatus}

_OURS = ("custody.", "funds.", "accounts.", "reporting.")
#: Gunicorn's master process never sees a request.
_TRUSTED = ("gunicorn.arbiter", "gunicorn.sock")
_LOGGING = ("logging", "gunicorn.glogging", "custody.operations.logs", __name__)
#: A row's id, a fund's code, a day or a scope. Telephone, account and ID numbers are all longer.
_REFERENCE = re.compile(r"-?\d{1,9}|\d{4}-\d\d-\d\d|(mandate|organisation):\d{1,9}|platform", re.ASCII)
_PLACE = re.compile(r"%%|%(?:\((\w+)\))?[-#0 +]*\d*(?:\.\d+)?[a-zA-Z]")
_WARNING = re.compile(r"\S+:\d+: \w+")
_MOST_CAUSES, _MOST_PROBLEMS, _MOST_FRAMES = 5, 5, 40


def message(record: logging.LogRecord) -> str:
    """Call it while the record is being logged: it looks at the caller's code."""
    if source().partition(":")[0] in _TRUSTED:
        return record.getMessage()
    if record.name == "py.warnings":
        return found[0] if (found := _WARNING.match(record.getMessage())) else WITHHELD
    if not isinstance(record.msg, str) or not _is_written_in_the_code(record.msg):
        return WITHHELD
    if not record.args:
        return record.msg
    named = record.args if isinstance(record.args, Mapping) else {}
    in_order, ours = iter(() if named else record.args), record.name.startswith(_OURS)

    def fill(place: re.Match[str]) -> str:
        if place[0] == "%%":
            return "%"
        return _value(named.get(place[1], WITHHELD) if place[1] else next(in_order, WITHHELD), ours)

    return _PLACE.sub(fill, record.msg)


def source() -> str:
    """The module and line that are logging. The record itself names gunicorn's wrapper for all of its lines."""
    places = ((frame.f_globals.get("__name__"), line) for frame, line in traceback.walk_stack(inspect.currentframe()))
    return next((f"{module}:{line}" for module, line in places if module not in _LOGGING), "")


def _is_written_in_the_code(text: str) -> bool:
    """False for a text that was put together before it was logged, such as an f-string or an exception's."""
    for frame, _ in traceback.walk_stack(inspect.currentframe()):
        constants = (*frame.f_code.co_consts, *list(frame.f_globals.values()))
        if any(type(each) is str and each == text for each in constants):
            return True
    return False


def _value(value: object, ours: bool) -> str:
    if isinstance(value, BaseException):
        return " ".join([type(value).__name__, *_codes(value).values()])
    if isinstance(value, Message):
        return value.template.format_map({name: _value(each, ours) for name, each in value.values.items()})
    if isinstance(value, float) and abs(value) < 1e9:
        return f"{value:.3f}"
    if value is None or isinstance(value, bool) or (isinstance(value, str) and value in vocabulary):
        return str(value)
    if isinstance(value, str) and value == type(sys.exception()).__name__:
        return value
    may_refer = isinstance(value, int) or (ours and isinstance(value, str | date))
    return str(value) if may_refer and _REFERENCE.fullmatch(str(value)) else WITHHELD


def exceptions(error: BaseException | None) -> Iterator[dict[str, Any]]:
    """The exception and then its causes, without their messages: a database's error quotes the row."""
    for _ in range(_MOST_CAUSES):
        if error is None:
            return
        frames = [
            f"{frame.f_globals.get('__name__')}:{line} {frame.f_code.co_name}"
            for frame, line in traceback.walk_tb(error.__traceback__)
        ]
        told: dict[str, Any] = {"type": f"{type(error).__module__}.{type(error).__qualname__}", **_codes(error)}
        if isinstance(error, Refusal):
            told["problems"] = [_value(problem.message, True) for problem in error.problems[:_MOST_PROBLEMS]]
        yield told | {"frames": frames[-_MOST_FRAMES:]}
        error = error.__cause__ or (None if error.__suppress_context__ else error.__context__)


def _codes(error: BaseException) -> dict[str, str]:
    codes = {
        "errno": errno.errorcode.get(error.errno or 0) if isinstance(error, OSError) else None,
        "sqlstate": getattr(error, "sqlstate", None),
        "constraint": getattr(getattr(error, "diag", None), "constraint_name", None),
    }
    return {name: code for name, code in codes.items() if isinstance(code, str)}
