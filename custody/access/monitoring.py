from custody.access import links
from custody.core.messages import msg
from custody.operations.registry import Kind

KINDS = {links.JOB: Kind(msg("Sending an invitation or a password link"))}
