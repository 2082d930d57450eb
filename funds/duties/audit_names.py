from custody.core.messages import msg

NAMES = {
    "duty.raised": msg("Duty raised"),
    "duties.raised": msg("Earlier duties raised"),
    "duty.changed": msg("Duty changed"),
    "duty.done": msg("Duty done"),
    "notice.sent": msg("Notice sent"),
    "notice.cleared": msg("Notice cleared"),
    "alarm.raised": msg("Alarm raised"),
    "alarm.cleared": msg("Alarm cleared"),
    "mail.sent": msg("Mail sent"),
    "mail.withheld": msg("Mail withheld"),
    "staff.subscription_changed": msg("Mail settings changed"),
    "staff.feed_issued": msg("Calendar feed issued"),
    "staff.feed_revoked": msg("Calendar feed revoked"),
}
