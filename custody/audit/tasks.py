import logging

from custody.audit import anchors
from custody.celery import app
from custody.core.messages import Refusal
from custody.runtime import locks

logger = logging.getLogger(__name__)


@app.task
def anchor() -> None:
    with locks.held(anchors.LOCK, wait=False) as ours:  # an archive that hangs must not hold up a second worker
        try:
            problems: list[object] = [*anchors.advance().problems] if ours else []
        except Refusal as refusal:
            problems = [refusal]
    for problem in problems:
        logger.error("Anchoring: %s", problem)
