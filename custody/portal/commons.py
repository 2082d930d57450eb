"""What the portal's processes share through Redis. None of it is needed: without Redis each keeps its own."""

import logging
import time
from collections.abc import Callable
from typing import TypeVar

import redis
from django.conf import settings
from redis.backoff import NoBackoff
from redis.retry import Retry

logger = logging.getLogger(__name__)

T = TypeVar("T")
_TIMEOUT, _REST = 0.25, 5  # seconds: for Redis to answer, and before it is asked again after failing to


class Commons:
    def __init__(self, url: str, topic: str) -> None:
        self._topic, self._away_until = topic, 0.0
        self._redis: redis.Redis | None = None
        if url.startswith(("redis://", "rediss://", "redis+socket://")):
            self._redis = redis.Redis.from_url(
                url.replace("redis+socket://", "unix://"),
                socket_timeout=_TIMEOUT,
                socket_connect_timeout=_TIMEOUT,
                retry=Retry(NoBackoff(), 1),  # a connection from before a restart fails once
            )

    def ask(self, name: str, command: Callable[[redis.Redis, str], T]) -> T | None:
        """The command gets this installation's key for the name. None while Redis is away."""
        if self._redis is None or time.monotonic() < self._away_until:
            return None
        try:
            answer = command(self._redis, f"{settings.CELERY_TASK_DEFAULT_QUEUE}:{self._topic}:{name}")
        except redis.RedisError as error:
            if not self._away_until:
                logger.warning("Redis is away, so each process counts for itself: %s", type(error).__name__)
            self._away_until = time.monotonic() + _REST
            return None
        self._away_until = 0
        return answer
