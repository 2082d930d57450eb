"""YAML as terms are written in it."""

import re
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from decimal import Decimal, InvalidOperation
from typing import Any

import yaml

from custody.core.messages import Problem, Refusal, msg
from custody.formats import limits
from custody.formats.encodings import decode


class _Loader(yaml.SafeLoader):
    """Reads 0.15 as a decimal, never through a float, and lets no key silently replace another."""

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self.depth = self.count = 0
        #: Each whole node's number of values and its height, with aliases written out.
        self.sizes: dict[yaml.Node, tuple[int, int]] = {}

    def compose_node(self, parent: yaml.Node | None, index: int) -> yaml.Node:
        """Keeps the limits as it reads: ten lines of aliases can stand for a billion values."""
        row, before = self.peek_event().start_mark.line + 1, self.count
        is_alias = self.check_event(yaml.AliasEvent)
        if self.depth >= limits.DEEPEST:
            raise limits.too_deep(row=row)
        self.depth += 1
        node = super().compose_node(parent, index)
        self.depth -= 1
        assert node
        if is_alias:
            count, height = self.sizes.get(node, (0, limits.DEEPEST))  # one that is not yet whole holds itself
            self.count += count
        else:
            self.count += 1
            height = 1 + max((self.sizes[child][1] for child in _children(node)), default=0)
            self.sizes[node] = self.count - before, height
        if self.depth + height > limits.DEEPEST:
            raise limits.too_deep(row=row)
        if self.count > limits.MOST_VALUES:
            message = msg("The terms hold more than {count} values.", count=f"{limits.MOST_VALUES:,}")
            raise limits.TooLarge(Problem(message, row))
        if isinstance(node, yaml.ScalarNode) and not is_alias:
            _check_scalar(node.value, row)
        return node

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Hashable, Any]:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode):
                if key.value in seen:
                    message = msg("The terms give “{key}” twice.", key=key.value)
                    raise Refusal(Problem(message, key.start_mark.line + 1))
                seen.add(key.value)
        return super().construct_mapping(node, deep)


def _children(node: yaml.Node) -> list[yaml.Node]:
    if isinstance(node, yaml.MappingNode):
        return [child for pair in node.value for child in pair]
    return list(node.value) if isinstance(node, yaml.SequenceNode) else []


def _check_scalar(text: str, row: int) -> None:
    """Quoted or not, since the schema takes either for a number."""
    if len(text) > limits.LONGEST_CELL:
        raise limits.TooLarge(
            Problem(msg("The text is longer than {length} characters.", length=limits.LONGEST_CELL), row)
        )
    if re.search("[\0\ud800-\udfff]", text):
        raise Refusal(Problem(msg("The text has an escape that stands for no character."), row))
    with suppress(InvalidOperation):
        limits.check_digits(Decimal(text), row)


def _decimal(loader: yaml.SafeLoader, node: yaml.ScalarNode) -> Decimal | str:
    try:
        return number if (number := Decimal(node.value)).is_finite() else node.value
    except InvalidOperation:
        return node.value


def _integer(loader: yaml.SafeLoader, node: yaml.ScalarNode) -> int | str:
    """YAML would read 010 as eight, and 1:30 as ninety."""
    return int(node.value) if re.fullmatch(r"[+-]?\d+", node.value) else node.value


_Loader.add_constructor("tag:yaml.org,2002:float", _decimal)
_Loader.add_constructor("tag:yaml.org,2002:int", _integer)


def rows_of(content: bytes, places: Iterable[Sequence[int | str]]) -> Iterator[int | None]:
    """For text that `load` has taken: the row of each place, or of the nearest thing around it that is there."""
    root = yaml.compose(_text(content), _Loader)
    for place in places:
        node, row = root, None
        for step in place:
            if not (found := _parts(node).get(str(step))):
                break
            row, node = found[0].start_mark.line + 1, found[1]
        yield row


def _parts(node: yaml.Node | None) -> dict[str, tuple[yaml.Node, yaml.Node]]:
    """By key or index: where each part starts, and its value."""
    if isinstance(node, yaml.MappingNode):
        return {str(key.value): (key, value) for key, value in node.value}
    return {str(index): (child, child) for index, child in enumerate(_children(node) if node else ())}


def _text(content: bytes) -> str:
    """Text pasted from a page or a Word file has no-break spaces."""
    return re.sub(r"(?m)^[ \xa0]+|:\xa0", lambda found: found[0].replace("\xa0", " "), decode(content))


def load(content: bytes) -> Any:
    limits.check_size(len(content), limits.LARGEST_TERMS)
    try:
        return yaml.load(_text(content), _Loader)
    except (yaml.YAMLError, ValueError, TypeError, LookupError, AttributeError, OverflowError) as error:
        # PyYAML raises the plain errors for a tag that does not fit its value.
        mark = getattr(error, "problem_mark", None)
        message = msg("The terms are not valid YAML: {cause}", cause=getattr(error, "problem", None) or error)
        raise Refusal(Problem(message, mark.line + 1 if mark else None)) from None
