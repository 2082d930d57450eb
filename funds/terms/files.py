"""Reading terms from YAML, and the bundled ones."""

from functools import cache
from pathlib import Path

from pydantic import ValidationError

from custody.core.messages import Refusal, msg
from funds.terms.schema import Terms
from funds.terms.yaml_text import load

_BUNDLED = Path(__file__).parent / "bundled"


def bundled_names() -> list[str]:
    return sorted(path.stem for path in _BUNDLED.glob("*.yaml"))


@cache
def bundled(name: str) -> Terms:
    if name not in bundled_names():
        names = ", ".join(bundled_names())
        raise Refusal(msg("There are no terms “{name}”. The bundled ones are: {names}.", name=name, names=names))
    return parse((_BUNDLED / f"{name}.yaml").read_bytes())


def parse(content: bytes) -> Terms:
    return validate(load(content))


def validate(data: object) -> Terms:
    try:
        return Terms.model_validate(data)
    except ValidationError as error:
        faults = [(".".join(map(str, fault["loc"])) or "terms", fault["msg"]) for fault in error.errors()]
        raise Refusal(*(msg("In the terms, {place}: {cause}", place=p, cause=c) for p, c in faults)) from None
