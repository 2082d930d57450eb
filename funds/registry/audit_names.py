from custody.core.messages import msg

NAMES = {
    "staff.change": msg("Change a member of staff"),
    "staff.changed": msg("Member of staff changed"),
    "staff.grants_changed": msg("Grants on funds changed"),
    "fund.taken_on": msg("Fund taken into custody"),
    "fund.moved": msg("Fund's stage changed"),
    "fund.renamed": msg("Fund renamed"),
    "mandate.begun": msg("A party's period began"),
    "mandate.ended": msg("A party's period ended"),
    "terms.added": msg("Version of the terms added"),
    "terms.downloaded": msg("Terms downloaded"),
    "open_period.added": msg("Open period added"),
    "open_period.removed": msg("Open period removed"),
    "calendaryear.created": msg("Calendar year added"),
    "calendaryear.changed": msg("Calendar year changed"),
    "closure.created": msg("Market closure added"),
    "closure.changed": msg("Market closure changed"),
    "closure.deleted": msg("Market closure removed"),
}
