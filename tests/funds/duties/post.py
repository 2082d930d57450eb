"""What the tests of reminders share."""

from datetime import date

from funds.duties import tasks
from tests.funds.archive.shelf import filed, on
from tests.world import run_jobs


def addressed(house, role, side="custodian", **options):
    user = house.staff(role, at=getattr(house, side), **options)
    user.email = f"{side}.{role}.{user.pk}@example.com"
    user.save()
    return user


def hourly(day=None):
    """The scheduler's tasks for the calendar, and the worker."""
    with on(day):
        tasks.refresh()
        run_jobs()
        tasks.send_mail()


def owe_an_original(house, title="甲字七号"):
    """The manager's, due on 2024-04-03."""
    filed(house, title, category="major_contract", when="2024-03-04")
    return house.mandate.duties.get(kind="original", due=date(2024, 4, 3))
