import os

from celery import Celery

from custody.operations import background  # noqa: F401 (connects to Celery's signals)

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "custody.settings")
app = Celery("custody", task_cls="custody.runtime.outages:Task")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
