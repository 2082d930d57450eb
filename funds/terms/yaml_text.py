"""YAML as terms are written in it."""

import re
from collections.abc import Hashable
from decimal import Decimal, InvalidOperation
from typing import Any

import yaml

from custody.core.messages import Problem, Refusal, msg
from custody.formats.encodings import decode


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


def load(content: bytes) -> Any:
    try:
        return yaml.load(decode(content), _Loader)
    except (yaml.YAMLError, ValueError, TypeError, LookupError, AttributeError, RecursionError) as error:
        # PyYAML raises the plain errors for a tag that does not fit its value.
        mark = getattr(error, "problem_mark", None)
        message = msg("The terms are not valid YAML: {cause}", cause=getattr(error, "problem", None) or error)
        raise Refusal(Problem(message, mark.line + 1 if mark else None)) from None
