from typing import Any

from django.db import models

from custody.access.models import Approval, User
from custody.access.previews import Preview
from custody.workflows.payloads import decode


class Taken(models.Model):
    """A step that took effect: a record's history, and the home of what the step stated."""

    workflow = models.CharField(max_length=24)
    target = models.BigIntegerField()
    step = models.CharField(max_length=32)
    payload = models.JSONField()
    preview = models.JSONField()
    maker = models.ForeignKey(User, models.PROTECT, related_name="+")
    approval = models.OneToOneField(Approval, models.PROTECT, null=True, related_name="+")
    at = models.DateTimeField(auto_now_add=True)

    class Meta:
        indexes = [models.Index(fields=["workflow", "target"])]

    @property
    def data(self) -> dict[str, Any]:
        return decode(self.payload)

    @property
    def shown(self) -> Preview:
        return Preview.from_json(self.preview)


class Origin(models.Model):
    """The step, taken on another record, that made this one."""

    workflow = models.CharField(max_length=24)
    target = models.BigIntegerField()
    taken = models.ForeignKey(Taken, models.PROTECT, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["workflow", "target"], name="one_origin_a_record")]
