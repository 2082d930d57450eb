from custody.access.actors import Actor
from custody.access.roles import Ability
from custody.core.messages import Message, msg
from funds.duties import services as duties
from funds.registry import selectors as funds
from funds.registry.models import Mandate


def tell_both(
    actor: Actor, mandate: Mandate, topic: str, occasion: str, news: Message, link: str, *, alarm: bool = False
) -> None:
    """The custodian and the manager, and by mail those of them who settle or instruct."""
    duties.notify(
        actor,
        [mandate.scope, funds.current_manager(mandate).scope],
        topic,
        occasion,
        msg("{subject}: {news}", subject=mandate, news=news),
        link,
        alarm=alarm,
        ability=Ability.READ_PAYMENTS,
        mail_to=[Ability.SETTLE, Ability.SEND_INSTRUCTIONS],
    )
