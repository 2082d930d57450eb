from importlib import import_module

from django.apps import AppConfig


class DemoConfig(AppConfig):
    name = "reporting.demo"

    def ready(self) -> None:
        from custody.runtime import jobs
        from reporting.demo import builder, records, reviewing

        jobs.register(reviewing.JOB, reviewing.play_history)
        jobs.register(records.JOB, records.furnish)
        for name in builder.LATER_PARTS:
            jobs.register(f"demo.{name}", import_module(f"{self.name}.{name}").play)
