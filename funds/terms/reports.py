from collections.abc import Iterator

from funds.terms.parts import Item, Section

#: For the terms' form: each value's place in the terms, and that of its clause.
PLACES: dict[str, tuple[str, str]] = {}


class Reports(Section):
    def describe(self) -> Iterator[Item]:
        yield from ()
