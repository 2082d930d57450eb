from custody.core.messages import msg

NAMES = {
    "instruction.moved": msg("An instruction's status changed"),
    "authorisation.moved": msg("A notice of authorisation's status changed"),
    "authorisation.opened": msg("A notice of authorisation or a specimen was opened"),
    "settlement.confirmed": msg("Settlement confirmed"),
    "settlement.failed": msg("Failed settlement"),
    "shortfall.moved": msg("A shortfall's status changed"),
    "shortfall.changed": msg("A shortfall's amount changed"),
}
