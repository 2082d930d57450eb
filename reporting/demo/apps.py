from django.apps import AppConfig


class DemoConfig(AppConfig):
    name = "reporting.demo"

    def ready(self) -> None:
        from custody.runtime import jobs
        from reporting.demo import money_fund, payments, periodic, reconciliation, records, reviewing, supervision

        jobs.register(reviewing.JOB, reviewing.play_history)
        jobs.register(records.JOB, records.furnish)
        for part in (money_fund, supervision, payments, reconciliation, periodic):
            jobs.register(part.JOB, part.play)
