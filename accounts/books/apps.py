from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class BooksConfig(AppConfig):
    name = "accounts.books"

    def ready(self) -> None:
        from accounts.books import adjustments, exports, loaders, selectors, services, units
        from accounts.books.verification import verify
        from custody.access import approvals
        from custody.access.roles import Ability
        from custody.portal.navigation import Group, Item
        from custody.runtime import verification
        from funds.archive import export
        from funds.holders import books as holders
        from funds.intake import plans
        from funds.registry.pages import tabs

        plans.register(loaders.Flows(), loaders.Trades(), loaders.Placements())
        plans.connect(plans.Books(selectors.uses, selectors.has_dealt_in, services.reopen))
        holders.connect(holders.Books(units.units_on, units.first_day, units.units_for))
        approvals.register(adjustments.REOPEN, adjustments.ADD_VOUCHER, adjustments.CANCEL_VOUCHER)
        verification.register("books", verify)
        export.register(exports.parts)
        tabs.add(
            Item(50, _("Trial balance"), "trial_balance", Ability.READ_BOOKS, group=Group.BOOKS),
            Item(55, _("Journal"), "journal", Ability.READ_BOOKS, group=Group.BOOKS),
            Item(60, _("Business"), "trades", Ability.READ_BOOKS, group=Group.BOOKS),
            Item(65, _("Manual vouchers"), "vouchers", Ability.READ_BOOKS, group=Group.BOOKS),
        )
