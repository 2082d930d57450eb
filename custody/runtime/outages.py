"""A server that is away is no fault of the work that needed it."""

import logging
from typing import Any

from celery.contrib.django.task import DjangoTask
from django.db import InterfaceError, OperationalError

logger = logging.getLogger(__name__)


class Task(DjangoTask):
    """Every task comes round again, so one that loses the database says so in a line and ends."""

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        if self.request.called_directly:
            return super().__call__(*args, **kwargs)
        try:
            return self.run(*args, **kwargs)
        except (OperationalError, InterfaceError) as error:
            logger.warning("The database cannot be used, so %s waits: %s", self.name, error)
            return None
