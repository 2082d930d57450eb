import pytest
import time_machine

from tests.reporting.supervision.desk import Desk, watched_house


@pytest.fixture
def clock():
    """Friday evening, 2024-03-08."""
    with time_machine.travel("2024-03-08 10:00Z") as traveller:
        yield traveller


@pytest.fixture
def desk(db, clock):
    return Desk(watched_house())


@pytest.fixture
def breached(desk):
    """With one passive breach, open since 03-05."""
    desk.house.close("2024-03-08")
    return desk
