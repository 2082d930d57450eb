"""The product's settings for the lab's workers and schedulers."""

from custody.settings import *  # noqa: F403
from custody.settings.base import env
from custody.settings.jobs import CELERY_BEAT_SCHEDULE as _SCHEDULE

CELERY_IMPORTS = ["faults.witness"]
#: The tasks that run at an interval.
TIMED = [name for name, entry in _SCHEDULE.items() if isinstance(entry["schedule"], int)]
if _seconds := env.int("FAULTS_INTERVAL", 0):
    CELERY_BEAT_SCHEDULE = {name: _SCHEDULE[name] | {"schedule": _seconds} for name in TIMED}
