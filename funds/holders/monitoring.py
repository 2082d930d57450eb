from custody.access.roles import Ability
from custody.core.messages import msg
from custody.operations.registry import Kind, mandate
from funds.holders import books, loading
from funds.holders.models import Delivery

KINDS = {
    loading.JOB: Kind(msg("Loading a holder register"), mandate(Delivery, "mandate"), Ability.SEND_REGISTERS),
    books.CHECK_JOB: Kind(msg("Checking registers against the books"), mandate(), Ability.SEND_REGISTERS),
}
