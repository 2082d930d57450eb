import pytest

from tests.reporting.webhooks.receiver import listening


@pytest.fixture
def receiver():
    with listening() as started:
        yield started
