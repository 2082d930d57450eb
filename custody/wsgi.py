import gc
import os
import sys

from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver

from custody.operations import logs, traffic

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "custody.settings")
if settings.METRICS_TOKEN:
    traffic.share_between_processes()
application = get_wsgi_application()
logs.start("web")
get_resolver().reverse_dict  # noqa: B018 (every view is imported once, before the server forks)
gc.freeze()
sys.setswitchinterval(0.001)  # after each query a thread waits this long for one that is rendering
gc.set_threshold(20_000, 10, 20)  # a page leaves its rows in a cycle, and a long pause would fall on one reader
