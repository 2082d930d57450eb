"""Each app's addresses. `tests/url_rules.py` and `tests/furnished.py` gather them."""

from tests.areas import (
    api,
    distributions,
    measures,
    money,
    naverrors,
    operations,
    payments,
    periodic,
    reconciliation,
    succession,
    supervision,
)

AREAS = (
    money,
    supervision,
    payments,
    reconciliation,
    periodic,
    distributions,
    succession,
    measures,
    naverrors,
    operations,
    api,
)
