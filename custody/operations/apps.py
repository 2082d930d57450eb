from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class OperationsConfig(AppConfig):
    name = "custody.operations"

    def ready(self) -> None:
        from custody.access.roles import Ability
        from custody.portal.navigation import Group, Item, main

        main.add(Item(85, _("Jobs"), "jobs", Ability.READ_BOOKS, group=Group.ADMINISTRATION))
