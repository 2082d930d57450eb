from accounts.reconciliation import services
from custody.access.roles import Ability
from custody.core.messages import msg
from custody.operations.registry import Kind, mandate, organisation

KINDS = {
    services.FUND_JOB: Kind(msg("Reconciling a fund"), mandate(), Ability.RECONCILE),
    services.POOL_JOB: Kind(msg("Reconciling the pooled accounts"), organisation(), Ability.RECONCILE),
}
