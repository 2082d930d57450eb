from accounts.valuation import confirmation
from accounts.valuation.models import SignOff
from custody.access.roles import Ability
from custody.core.messages import msg
from custody.operations.registry import Kind, mandate

_OWNER = mandate(SignOff, "comparison__review__book__mandate")
KINDS = {confirmation.JOB: Kind(msg("Issuing a NAV confirmation"), _OWNER, Ability.KEEP_BOOKS)}
