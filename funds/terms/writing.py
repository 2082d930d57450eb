"""Terms as a file that `parse` reads back to the same terms."""

import yaml

from funds.terms.schema import Terms


def as_yaml(terms: Terms) -> bytes:
    """With every default written out, so that there is a place for each thing to be changed."""
    return yaml.safe_dump(terms.model_dump(mode="json"), allow_unicode=True, sort_keys=False, width=120).encode()
