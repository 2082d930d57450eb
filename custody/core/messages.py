"""Text for people, kept as data so that it can be stored and later shown in the reader's language."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any, Self

_translate: Callable[[str], str] = str


def use_translator(translate: Callable[[str], str]) -> None:
    """Let the web layer supply gettext, which pure code may not import."""
    global _translate
    _translate = translate


@dataclass(frozen=True)
class Message:
    template: str
    values: Mapping[str, "str | Message"] = field(default_factory=dict)

    def __str__(self) -> str:
        return _translate(self.template).format_map(self.values)

    def __hash__(self) -> int:
        return hash(self.template)

    def to_json(self) -> dict[str, Any]:
        values = {name: v.to_json() if isinstance(v, Message) else v for name, v in self.values.items()}
        return {"template": self.template, "values": values}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Self:
        values = {name: v if isinstance(v, str) else cls.from_json(v) for name, v in data["values"].items()}
        return cls(data["template"], values)


def msg(template: str, /, **values: object) -> Message:
    """A translatable message. The template is English, with `{named}` places for the values."""
    return Message(template, {name: _plain(value) for name, value in values.items()})


def verbatim(text: object) -> Message:
    """Users' own words, where a message is expected."""
    return Message("{text}", {"text": _plain(text)})


def bilingual(english: str, chinese: str) -> Message:
    """Words that come in both languages. The Chinese template cuts the other one to nothing."""
    return msg("{english}{chinese:.0}", english=english, chinese=chinese)


def _plain(value: object) -> str | Message:
    if isinstance(value, Message):
        return value
    return f"{value:f}" if isinstance(value, Decimal) else str(value)


@dataclass(frozen=True)
class Problem:
    """Something wrong, and where. Rows count from 1, as a spreadsheet's do."""

    message: Message
    row: int | None = None
    column: str | None = None
    file: str | None = None

    def __str__(self) -> str:
        place = [
            self.file,
            self.row and str(msg("row {row}", row=self.row)),
            self.column and str(msg("column {column}", column=self.column)),
        ]
        where = ", ".join(part for part in place if part)
        return f"{where}: {self.message}" if where else str(self.message)

    def to_json(self) -> dict[str, Any]:
        return {"message": self.message.to_json(), "row": self.row, "column": self.column}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Self:
        return cls(Message.from_json(data["message"]), data["row"], data["column"])

    def rendered(self) -> dict[str, Any]:
        """The form that commands and the API give to programs."""
        return {"row": self.row, "column": self.column, "message": str(self.message)}


class Refusal(Exception):
    """Input or a request that cannot be accepted. People see its problems, never a traceback."""

    def __init__(self, *problems: Problem | Message) -> None:
        super().__init__(*problems)
        self.problems = [p if isinstance(p, Problem) else Problem(p) for p in problems]

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))

    def in_file(self, name: str) -> "Refusal":
        return Refusal(*(replace(problem, file=name) for problem in self.problems))


def refuse_any(problems: Iterable[Problem | Message]) -> None:
    if found := list(problems):
        raise Refusal(*found)
