from custody.access.roles import Ability
from custody.core.messages import msg
from custody.operations.registry import Kind, mandate
from reporting.periodic import reports

KINDS = {reports.JOB: Kind(msg("Drafting the reports that are due"), mandate(), Ability.REVIEW_REPORTS)}
