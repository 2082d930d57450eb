from accounts.payments import review
from custody.access.roles import Ability
from custody.core.messages import msg
from custody.operations.registry import Kind, mandate

KINDS = {review.JOB: Kind(msg("Checking waiting instructions"), mandate(), Ability.SETTLE)}
