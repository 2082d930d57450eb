from django.db import models

from accounts.books.models import Book
from custody.core.messages import Problem


class Declaration(models.Model):
    """Someone's word that all of one source has been loaded through a day, even where that is nothing."""

    book = models.ForeignKey(Book, models.PROTECT, related_name="declarations")
    source = models.CharField(max_length=16)
    through = models.DateField()


class Hold(models.Model):
    """Why a book's next day did not close. It goes when the day does."""

    book = models.OneToOneField(Book, models.PROTECT, related_name="hold")
    date = models.DateField()
    #: A fault of the product, and not something to be waited for.
    is_failure = models.BooleanField()
    reasons = models.JSONField()
    #: Changes with anything that could let the day close. While it stands, the schedule does not try again.
    circumstances = models.CharField(max_length=64, blank=True, db_default="")

    @property
    def problems(self) -> list[Problem]:
        return [Problem.from_json(reason) for reason in self.reasons]
