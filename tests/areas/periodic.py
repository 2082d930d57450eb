"""The addresses of `reporting.periodic` and of the calendar's views, and the things that they name."""

from tests.who import OFFICER, READERS, Rule

RULES = {
    "today": Rule(READERS),
    "duty_month": Rule(READERS),
    "subscription": Rule(READERS, READERS),
    "api_today": Rule(READERS),
    "api_notices": Rule(READERS),
    "api_duty_feed": Rule(READERS),
}
WORKFLOWS = {"funds": (READERS, "code", {"waive_backlog": OFFICER})}
FIXED_ARGUMENTS = {}
#: The feed's address is its secret. `tests/funds/duties/test_feed.py` tries it.
PUBLIC = {"duty_feed"}


def furnish(house):
    return {}
