from django.db import models
from django.utils.translation import gettext_lazy as _


class Job(models.Model):
    """Work for a worker. It is pending while it has been requested more often than completed."""

    kind = models.CharField(_("Kind"), max_length=40)
    subject = models.BigIntegerField(_("Subject"))
    requested = models.PositiveIntegerField(_("Times requested"), default=1)
    completed = models.PositiveIntegerField(_("Times completed"), default=0)
    requested_at = models.DateTimeField(_("Requested"))
    #: From when a worker may take it, which is also its place in the line.
    due_at = models.DateTimeField()
    #: When it was asked for in the portal, until it has had its turn.
    awaited_since = models.DateTimeField(null=True)
    #: Runs that have begun since the last one that came to an end.
    starts = models.PositiveSmallIntegerField(default=0, db_default=0)
    failures = models.PositiveIntegerField(_("Failures"), default=0)
    error = models.TextField(blank=True)

    class Meta:
        verbose_name = verbose_name_plural = _("Background work")
        constraints = [models.UniqueConstraint(fields=["kind", "subject"], name="one_job_a_subject")]
        indexes = [
            models.Index(
                models.F("awaited_since").desc(nulls_last=True),
                "due_at",
                condition=models.Q(requested__gt=models.F("completed")),
                name="jobs_in_turn",
            )
        ]
