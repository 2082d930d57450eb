"""The named sets of holdings, and the common limits, that terms refer to with `is` and `like`."""

from functools import cache
from pathlib import Path
from typing import Any

from funds.terms.yaml_text import load


@cache
def read(name: str) -> Any:
    return load((Path(__file__).parent / f"{name}.yaml").read_bytes())


def sets() -> dict[str, dict[str, Any]]:
    return read("sets")


def common() -> dict[str, dict[str, Any]]:
    return read("common")
