import os

from django.conf import settings
from django.core.wsgi import get_wsgi_application

from custody.operations import logs, traffic

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "custody.settings")
if settings.METRICS_TOKEN:
    traffic.share_between_processes()
application = get_wsgi_application()
logs.start("web")
