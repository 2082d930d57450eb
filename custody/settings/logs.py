"""What is logged, and who may read the metrics."""

from django.core.exceptions import ImproperlyConfigured

from custody.settings.base import env

_level = (env.str("CUSTODY_LOG_LEVEL", "") or "warning").upper()
if _level not in ("INFO", "WARNING", "ERROR"):
    raise ImproperlyConfigured("CUSTODY_LOG_LEVEL must be info, warning or error.")

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"ours": {"()": "custody.operations.logs.Formatter"}},
    "filters": {"news": {"()": "custody.operations.logs.News"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "ours", "filters": ["news"]}},
    "root": {"handlers": ["stderr"], "level": "ERROR" if _level == "ERROR" else "WARNING"},
    "loggers": {
        **{package: {"level": _level} for package in ("custody", "funds", "accounts", "reporting")},
        "django.request": {"level": "ERROR"},
        "fontTools": {"level": "ERROR"},
    },
}

#: Without one, nothing is counted and `/metrics` does not exist.
METRICS_TOKEN = env.str("CUSTODY_METRICS_TOKEN", "")
if 0 < len(METRICS_TOKEN) < 32:
    raise ImproperlyConfigured("CUSTODY_METRICS_TOKEN must have at least 32 characters.")
#: A worker or scheduler touches this file while it works, for a container's health check.
PULSE_FILE = env.str("CUSTODY_PULSE_FILE", "")
