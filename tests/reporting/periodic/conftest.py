import pytest

from tests.funds.archive.shelf import on
from tests.reporting.periodic.desk import Desk


@pytest.fixture
def desk(house):
    """On 2024-04-01, with the fund's first month closed."""
    with on("2024-04-01"):
        house.load_first_week()
        house.close("2024-03-31")
        yield Desk(house)
