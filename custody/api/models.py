from django.db import models

from custody.access.models import User


class Attempt(models.Model):
    """A POST that came with an `Idempotency-Key`, and its answer once it has one."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+", db_index=False)
    key = models.CharField(max_length=255)
    #: Of its address, fields and files.
    digest = models.CharField(max_length=64)
    made_at = models.DateTimeField(db_index=True)
    #: Set in the transaction of each change that it makes, so that it is true whenever the process dies.
    has_effect = models.BooleanField(default=False)
    status = models.PositiveSmallIntegerField(null=True)
    body = models.BinaryField(default=b"")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="one_attempt_a_key")]
