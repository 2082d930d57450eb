from custody.core.messages import msg

NAMES = {
    "fund.take_on": msg("Take on a running fund"),
    "input.declared": msg("Input declared complete"),
    "dayend.requested": msg("Day-end requested"),
    "dayend.waiting": msg("Day-end waiting"),
    "dayend.failed": msg("Day-end failed"),
}
