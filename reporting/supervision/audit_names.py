from custody.core.messages import msg

NAMES = {
    "limits.checked": msg("Limits checked"),
    "case.opened": msg("Case opened"),
    "case.changed": msg("Case changed"),
    "case.corrected": msg("Case corrected"),
}
