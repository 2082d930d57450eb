"""Each scenario raises `Failure`, or says in a line what it saw."""

from collections.abc import Callable

from faults.lab import Lab
from faults.scenarios import archive, backup, control, doubles, kills, mail, restarts

SCENARIOS: dict[str, Callable[[Lab], str]] = {
    "control": control.control,
    "kill-worker": kills.worker,
    "kill-inbox": kills.inbox,
    "kill-close": kills.close,
    "kill-load": kills.load,
    "database-restart": restarts.database,
    "broker-restart": restarts.broker,
    "delivered-twice": doubles.delivery,
    "two-schedulers": doubles.schedulers,
    "two-closes": doubles.closes,
    "archive-full": archive.full,
    "archive-read-only": archive.read_only,
    "bucket-timeout": archive.silent_bucket,
    "mail-down": mail.down,
    "backup": backup.restored,
}
