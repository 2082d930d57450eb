"""The product with its business date held at the evening that is being measured, whenever the benchmark is run.

Importing this module does it: workers are given it with `--include`, and gunicorn as its configuration.
"""

from datetime import date, datetime, time

from custody.core import dates
from custody.runtime import home


def begin(day: date) -> None:
    """For every process of this home."""
    (home.path() / "evening").write_text(day.isoformat())


def _now() -> datetime:
    return datetime.combine(date.fromisoformat((home.path() / "evening").read_text()), time(18), dates.SHANGHAI)


dates.business_now = _now
