from custody.core.messages import msg

NAMES = {
    "duty.raised": msg("Duty raised"),
    "duty.changed": msg("Duty changed"),
    "duty.done": msg("Duty done"),
    "notice.sent": msg("Notice sent"),
    "alarm.raised": msg("Alarm raised"),
    "alarm.cleared": msg("Alarm cleared"),
}
