from custody.core.messages import msg

NAMES = {"allocation.checked": msg("Allocation of income checked")}
