"""Imported by the lab's workers and schedulers, to tell it what the product's own log leaves out."""

import json
import os
from typing import Any

from celery import signals

from reporting.dayend import inboxes

inboxes.MOST_FUNDS = 1  # so that four funds' files are shared among the workers as a thousand's are


def _tell(**facts: object) -> None:
    os.write(1, json.dumps(facts).encode() + b"\n")


@signals.worker_process_init.connect
def _name_connections(**_: Any) -> None:
    os.environ["PGAPPNAME"] += f" {os.getpid()}"


@signals.after_task_publish.connect
def _sent(sender: str, **_: Any) -> None:
    _tell(sent=sender)


@signals.task_postrun.connect
def _ran(task_id: str, state: str, **_: Any) -> None:
    _tell(ran=task_id, state=state)
