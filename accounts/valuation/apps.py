from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class ValuationConfig(AppConfig):
    name = "accounts.valuation"

    def ready(self) -> None:
        from django.db.models import Q

        from accounts.books.services import on_reopen
        from accounts.valuation import clean, confirmation, exports, loaders, queues, services, signoff
        from accounts.valuation.verification import verify
        from custody.access import approvals, bulk
        from custody.access.roles import Ability
        from custody.portal.navigation import Group, Item
        from custody.runtime import jobs, verification
        from funds.archive import export
        from funds.archive.selectors import remarks
        from funds.duties import work
        from funds.intake import plans
        from funds.registry.pages import tabs

        plans.register(loaders.ValuationTables())
        approvals.register(signoff.SIGN)
        jobs.register(confirmation.JOB, confirmation.issue)
        verification.register("reviews", verify)
        on_reopen.append(services.days_reopened)
        remarks.append(confirmation.withdrawal)
        export.register(exports.parts)
        bulk.register(signoff.SIGN.name, clean.sign_offs)
        tabs.add(
            Item(10, _("Overview"), "fund", Ability.READ_FUNDS),
            Item(20, _("NAV reviews"), "reviews", Ability.READ_FUNDS, group=Group.VALUATION),
            Item(35, _("NAVs"), "navs", Ability.READ_FUNDS, group=Group.VALUATION),
            Item(40, _("Valuation table"), "valuation", Ability.READ_BOOKS, group=Group.VALUATION),
        )
        work.register(queues.queues)
        work.alarms_are_for(Q(topic__startswith="review:"), Ability.SEND_FILES)
