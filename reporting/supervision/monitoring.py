from custody.access.roles import Ability
from custody.core.messages import msg
from custody.operations.registry import Kind, mandate
from reporting.supervision import restating, services

KINDS = {
    services.JOB: Kind(msg("Checking investment limits"), mandate(), Ability.SUPERVISE),
    restating.CALENDAR_JOB: Kind(msg("Recounting cure periods after a change of calendar")),
}
