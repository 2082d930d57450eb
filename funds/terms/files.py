"""Reading terms from YAML, and the bundled ones."""

from functools import cache
from pathlib import Path

from pydantic import ValidationError

from custody.core.messages import Problem, Refusal, msg
from funds.terms.faults import describe
from funds.terms.schema import Terms
from funds.terms.yaml_text import load, rows_of

_BUNDLED = Path(__file__).parent / "bundled"


def bundled_names() -> list[str]:
    return sorted(path.stem for path in _BUNDLED.glob("*.yaml"))


@cache
def bundled(name: str) -> Terms:
    if name not in bundled_names():
        names = ", ".join(bundled_names())
        raise Refusal(msg("There are no terms “{name}”. The bundled ones are: {names}.", name=name, names=names))
    return parse((_BUNDLED / f"{name}.yaml").read_bytes())


def bundled_titles() -> dict[str, str]:
    """What a form offers each as."""
    return {name: bundled(name).fund_name or str(msg("What the law requires")) for name in bundled_names()}


def parse(content: bytes) -> Terms:
    return _validate(load(content), content)


def validate(data: object) -> Terms:
    return _validate(data, b"")


def _validate(data: object, content: bytes) -> Terms:
    try:
        return Terms.model_validate(data)
    except ValidationError as error:
        faults = error.errors()
        rows = rows_of(content, [fault["loc"] for fault in faults])
        raise Refusal(*(Problem(describe(fault, data), row) for fault, row in zip(faults, rows, strict=True))) from None
