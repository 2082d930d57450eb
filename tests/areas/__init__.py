"""Each app's addresses. `tests/url_rules.py` and `tests/furnished.py` gather them."""

from tests.areas import payments, periodic, reconciliation, supervision

AREAS = (supervision, payments, reconciliation, periodic)
