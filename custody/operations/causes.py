"""Why a job failed, for people. From the exceptions' types alone: their messages may quote any fund's data."""

import re

from custody.core.messages import Message, msg
from custody.runtime.models import Job

_RAISED = re.compile(r"^Traceback \(most recent call last\):\n(?: .*\n)+([\w.]+)", re.MULTILINE | re.ASCII)
#: The first that fits the exception, or any of its causes.
_KNOWN = {
    r"psycopg\.errors\.(DeadlockDetected|SerializationFailure|LockNotAvailable)": msg(
        "It clashed with other work on the same records."
    ),
    r"(django\.db\.utils|psycopg)\.(OperationalError|InterfaceError)": msg("The database could not be used."),
    r"smtplib\..+": msg("The mail server would not take the message."),
    r"botocore\..+": msg("The archive's bucket could not be used."),
    r"OSError|(Permission|FileNotFound|FileExists|NotADirectory)Error": msg(
        "A disk or folder could not be used. It may be full or read-only."
    ),
    r"TimeoutError|Connection\w*Error": msg("Another server did not answer."),
    r"MemoryError": msg("The worker ran out of memory."),
    r"custody\.core\.messages\.Refusal": msg(
        "A check of the records or the settings stopped it. The operator finds which in the log, by the job's number."
    ),
}


def cause_of(job: Job) -> Message | None:
    if not job.failures:
        return None
    if not (raised := _RAISED.findall(job.error)):
        return msg("It was cut short several times in a row. It may be too large for the worker.")
    for pattern, cause in _KNOWN.items():
        if any(re.fullmatch(pattern, name) for name in raised):
            return cause
    return msg("A fault in the program ({error}). Give the operator the job's number.", error=raised[-1].split(".")[-1])
