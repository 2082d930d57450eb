from custody.core.messages import msg

NAMES = {"distribution.changed": msg("Distribution changed")}
