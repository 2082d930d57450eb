from custody.core.messages import msg

NAMES = {"job.retried": msg("Failed job retried"), "schedule.run": msg("Scheduled task run at once")}
