from datetime import UTC, datetime

from django.db import models

from custody.core.digests import digest


def link(previous: str, scope: str, sequence: int, at: datetime, actor: str, name: str, data: object) -> str:
    """An event's hash. Stored trails depend on this form, so it must never change."""
    return digest([previous, scope, sequence, at.astimezone(UTC).isoformat(), actor, name, data])


class Event(models.Model):
    """One link in a scope's chain. Each scope has its own, so that funds do not wait for one another."""

    scope = models.CharField(max_length=40)
    sequence = models.PositiveBigIntegerField()
    at = models.DateTimeField()
    actor = models.CharField(max_length=160)
    name = models.CharField(max_length=60)
    data = models.JSONField()
    hash = models.CharField(max_length=64)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["scope", "sequence"], name="one_event_a_link")]
        indexes = [
            models.Index(
                fields=["sequence"], condition=models.Q(name="master_key.rotated"), name="master_key_rotations"
            )
        ]

    def hash_after(self, previous: str) -> str:
        return link(previous, self.scope, self.sequence, self.at, self.actor, self.name, self.data)


class Head(models.Model):
    """The end of a chain, which shows events cut from its tail. Locking it orders the writers."""

    scope = models.CharField(max_length=40, primary_key=True)
    sequence = models.PositiveBigIntegerField(default=0)
    hash = models.CharField(max_length=64, default="")


class Receipt(models.Model):
    """The one row that says which anchor was last written. It shows an anchor that is gone, and vouches for nothing."""

    #: The name that the database had then.
    database = models.TextField()
    number = models.PositiveBigIntegerField(default=0)
    at = models.DateTimeField(null=True)
    #: The next one was begun, so one of the copies may be torn.
    is_writing = models.BooleanField(default=False)
