from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class AccessConfig(AppConfig):
    name = "custody.access"
    verbose_name = _("Organisations and staff")

    def ready(self) -> None:
        from custody.access import approvals, links, remedies, seeds
        from custody.access.roles import Ability
        from custody.portal.navigation import Item, main
        from custody.runtime import jobs, keys

        approvals.register(*(remedy.action for remedy in remedies.REMEDIES.values()))
        jobs.register(links.JOB, links.send)
        keys.resealers.append(seeds.reseal)
        main.add(Item(20, _("Inbox"), "inbox", Ability.ENTER, lambda user: approvals.awaiting(user).count()))
