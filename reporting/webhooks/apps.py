from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class WebhooksConfig(AppConfig):
    name = "reporting.webhooks"
    verbose_name = _("Webhooks")

    def ready(self) -> None:
        from custody.audit import trail
        from custody.runtime import jobs, keys
        from reporting.webhooks import outbox, sending
        from reporting.webhooks.models import Secret

        trail.listeners.append(outbox.hear)
        jobs.register(outbox.JOB, sending.run_job)
        keys.wrapped_in.append(Secret)
