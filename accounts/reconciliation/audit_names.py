from custody.core.messages import msg

NAMES = {"reconciliation.run": msg("Matches and breaks brought up to date")}
