"""A custody agreement as data. Pure: no Django."""

from funds.terms.files import bundled, bundled_names, bundled_titles, parse, validate
from funds.terms.parts import Clause
from funds.terms.schema import Fee, Terms

__all__ = ["Clause", "Fee", "Terms", "bundled", "bundled_names", "bundled_titles", "parse", "validate"]
