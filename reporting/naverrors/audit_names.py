from custody.core.messages import msg

NAMES = {"nav_error.changed": msg("Valuation error changed")}
