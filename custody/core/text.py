"""Comparing names as people type them."""

import re
import unicodedata
from functools import lru_cache


def fold(text: str) -> str:
    """Without spaces, letter case or the difference between full and half width."""
    return "".join(unicodedata.normalize("NFKC", text).split()).casefold()


@lru_cache(maxsize=16384)
def party_key(name: str) -> str:
    """The same for an institution's name with or without its legal form."""
    return re.sub("(?<=.)(股份有限公司|有限责任公司|有限公司)$", "", fold(name), count=1)


def abbreviates(short: str, full: str) -> bool:
    """Whether the short name is the full one with characters left out, as 简称 are made."""
    remaining = iter(fold(full))
    return len(fold(short)) >= 4 and all(character in remaining for character in fold(short))


def printable(name: str) -> str:
    """For a name that came with a file."""
    return "".join(character if character.isprintable() else "?" for character in name)
