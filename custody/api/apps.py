from django.apps import AppConfig


class ApiConfig(AppConfig):
    name = "custody.api"

    def ready(self) -> None:
        from custody.api import attempts
        from custody.audit import trail

        trail.listeners.append(attempts.note_effect)
