from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class AuditConfig(AppConfig):
    name = "custody.audit"

    def ready(self) -> None:
        from custody.access import approvals
        from custody.access.roles import Ability
        from custody.audit import anchors, names, trail
        from custody.portal.navigation import Group, Item, main
        from custody.runtime import verification

        names.discover()
        verification.register("audit", trail.verify)
        verification.register("anchors", anchors.verify, live=True)
        verification.register("approvals", approvals.verify)
        main.add(Item(80, _("Audit trail"), "audit", Ability.READ_TRAIL, group=Group.ADMINISTRATION))
