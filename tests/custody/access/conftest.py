from datetime import timedelta

import pytest
import time_machine

from custody.access.roles import Role


@pytest.fixture
def wait():
    """Stops the clock, and moves it on."""
    with time_machine.travel("2025-06-03 10:00+08:00", tick=False) as clock:
        yield lambda **time: clock.shift(timedelta(**time))


@pytest.fixture
def admins(house):
    return [house.staff(Role.STAFF_ADMIN, granted=False) for _ in range(2)]
