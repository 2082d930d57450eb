"""Reading terms from YAML, and the bundled ones."""

import re
from collections.abc import Hashable
from decimal import Decimal, InvalidOperation
from functools import cache
from pathlib import Path
from typing import Any

import yaml
from pydantic import ValidationError

from custody.core.messages import Problem, Refusal, msg
from custody.formats.encodings import decode
from funds.terms.schema import Terms

_BUNDLED = Path(__file__).parent / "bundled"


class _Loader(yaml.SafeLoader):
    """Reads 0.15 as a decimal, never through a float, and lets no key silently replace another."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Hashable, Any]:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode):
                if key.value in seen:
                    message = msg("The terms give “{key}” twice.", key=key.value)
                    raise Refusal(Problem(message, key.start_mark.line + 1))
                seen.add(key.value)
        return super().construct_mapping(node, deep)


def _decimal(loader: yaml.SafeLoader, node: yaml.ScalarNode) -> Decimal | str:
    try:
        return Decimal(node.value)
    except InvalidOperation:
        return node.value


def _integer(loader: yaml.SafeLoader, node: yaml.ScalarNode) -> int | str:
    """YAML would read 010 as eight, and 1:30 as ninety."""
    return int(node.value) if re.fullmatch(r"[+-]?\d+", node.value) else node.value


_Loader.add_constructor("tag:yaml.org,2002:float", _decimal)
_Loader.add_constructor("tag:yaml.org,2002:int", _integer)


def bundled_names() -> list[str]:
    return sorted(path.stem for path in _BUNDLED.glob("*.yaml"))


@cache
def bundled(name: str) -> Terms:
    if name not in bundled_names():
        names = ", ".join(bundled_names())
        raise Refusal(msg("There are no terms “{name}”. The bundled ones are: {names}.", name=name, names=names))
    return parse(b"".join(path.read_bytes() for path in sorted(_BUNDLED.rglob(f"{name}.yaml"))))


def parse(content: bytes) -> Terms:
    try:
        data = yaml.load(decode(content), _Loader)
    except (yaml.YAMLError, ValueError, TypeError, LookupError, AttributeError, RecursionError) as error:
        # PyYAML raises the plain errors for a tag that does not fit its value.
        mark = getattr(error, "problem_mark", None)
        message = msg("The terms are not valid YAML: {cause}", cause=getattr(error, "problem", None) or error)
        raise Refusal(Problem(message, mark.line + 1 if mark else None)) from None
    return validate(data)


def validate(data: object) -> Terms:
    try:
        return Terms.model_validate(data)
    except ValidationError as error:
        faults = [(".".join(map(str, fault["loc"])) or "terms", fault["msg"]) for fault in error.errors()]
        raise Refusal(*(msg("In the terms, {place}: {cause}", place=p, cause=c) for p, c in faults)) from None
