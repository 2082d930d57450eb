from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class MarketConfig(AppConfig):
    name = "funds.market"

    def ready(self) -> None:
        from custody.access.roles import Ability
        from custody.portal.navigation import Group, Item, main
        from funds.intake import plans
        from funds.market import facts, loaders, rates

        plans.register(loaders.Securities(), facts.Facts(), loaders.Prices(), loaders.CorporateActions())
        plans.register(rates.ExchangeRates())
        main.add(Item(50, _("Market data"), "securities", Ability.READ_BOOKS, group=Group.DATA))
