import pytest

from tests.reporting.succession.parties import Parties


@pytest.fixture
def parties(running):
    return Parties(running)
