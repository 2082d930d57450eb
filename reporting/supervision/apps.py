from django.apps import AppConfig


class SupervisionConfig(AppConfig):
    name = "reporting.supervision"
