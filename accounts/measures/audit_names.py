from custody.core.messages import msg

NAMES = {"measure.changed": msg("Valuation measure changed")}
