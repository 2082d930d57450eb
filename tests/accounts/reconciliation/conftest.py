import pytest

from tests.accounts.payments.conftest import clock, without_limits
from tests.accounts.reconciliation.office import Office

__all__ = ["clock", "without_limits"]


@pytest.fixture
def office(clock, running, without_limits):
    return Office(running)
