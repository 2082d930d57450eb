"""The broker, the workers and the schedule."""

from celery.schedules import crontab

from custody.core.digests import digest
from custody.runtime import home
from custody.settings.base import DATABASES, env

PUBLISH_JOBS = env.bool("CUSTODY_PUBLISH_JOBS", True)
CELERY_BROKER_URL = env.str("REDIS_URL", "") or f"redis+socket://{home.socket_folder('broker') / 'socket'}"
# Two installations that share a Redis must not share a queue.
_where = [str(DATABASES["default"].get(key)) for key in ("HOST", "PORT", "NAME")]
CELERY_TASK_DEFAULT_QUEUE = "custody-" + digest(_where)[:12]
#: Holds the call to take jobs, apart from the schedule's tasks. Every worker listens to both.
JOBS_QUEUE = CELERY_TASK_DEFAULT_QUEUE + "-jobs"
CELERY_TASK_QUEUES = {name: {"exchange": name, "routing_key": name} for name in (CELERY_TASK_DEFAULT_QUEUE, JOBS_QUEUE)}
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_PUBLISH_RETRY = False
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_TRANSPORT_OPTIONS = {
    "max_retries": 0,
    "socket_connect_timeout": 5,
    "socket_timeout": 5,  # a broker that has stopped answering must not hold up a page
}
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_CANCEL_LONG_RUNNING_TASKS_ON_CONNECTION_LOSS = True  # none is acknowledged late; unset, it warns
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_BEAT_SCHEDULE = {
    task: {"task": task, "schedule": seconds, "options": {"expires": seconds}}
    for task, seconds in {
        "custody.runtime.tasks.sweep": 5,
        "custody.audit.tasks.anchor": env.int("CUSTODY_ANCHOR_SECONDS", 60),
        "custody.api.tasks.forget": 3600,
        "reporting.dayend.tasks.schedule": env.int("CUSTODY_DAYEND_SECONDS", 60),
        "reporting.dayend.tasks.watch_inboxes": 15,
        "accounts.valuation.tasks.raise_alarms": 300,
        "accounts.money.tasks.chase": 300,
        "accounts.payments.tasks.sweep": 60,
        "accounts.reconciliation.tasks.reconcile": 3600,
        "reporting.supervision.tasks.sweep": 300,
        "funds.duties.tasks.refresh": 3600,
        "funds.duties.tasks.send_mail": 30,
        "reporting.periodic.tasks.draft": 3600,
        "reporting.webhooks.tasks.sweep": 15,
        "reporting.webhooks.tasks.forget": 3600,
    }.items()
}
CELERY_BEAT_SCHEDULE["verify"] = {
    "task": "funds.archive.tasks.verify",
    "schedule": crontab.from_string(env.str("CUSTODY_VERIFY_CRON", "0 2 * * *")),
}
