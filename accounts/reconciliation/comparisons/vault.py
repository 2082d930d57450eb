"""The vault's count against its register, and the certificates that it found against the books' term deposits."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date

from accounts.books.models import Placement
from accounts.opening import vault
from accounts.opening.models import Paper
from accounts.reconciliation.comparisons import duties
from accounts.reconciliation.comparisons.base import Comparison
from accounts.reconciliation.models import Match
from accounts.reconciliation.rules.findings import ONLY_OURS, ONLY_THEIRS, Finding
from accounts.reconciliation.rules.matching import Item
from custody.core.messages import msg


class Vault(Comparison):
    def differences(self, matches: Sequence[Match], unmatched: Sequence[Sequence[Item]]) -> Iterator[Finding]:
        """By the last count. What has been taken in, moved or paid back since then is no longer its business."""
        mandate = self.book.mandate
        if (count := vault.counts(mandate).last()) is None:
            return
        day, missed = count.data["day"], vault.missed(count)
        papers = list(mandate.papers.exclude(status=Paper.Status.MATURED).order_by("pk"))
        for paper in papers:
            is_unfound = str(paper) in missed and paper.status == Paper.Status.IN and paper.moved_on <= day
            if is_unfound or paper.status == Paper.Status.LOST:
                what = msg("The count did not find {paper}.", paper=paper)
                yield Finding(f"paper:{paper.pk}", ONLY_OURS, day, what, paper.amount)
        yield from self._deposits(day, [paper for paper in papers if paper.kind == Paper.Kind.DEPOSIT])

    def _deposits(self, day: date, certificates: list[Paper]) -> Iterator[Finding]:
        """A certificate is a deposit's if it has its principal and its maturity."""
        today = self.scene.today
        running = Placement.objects.current().filter(book=self.book, type="deposit", maturity_date__gt=today)
        for deposit in running.order_by("start_date", "pk"):
            terms = deposit.principal, deposit.maturity_date
            if paper := next((each for each in certificates if (each.amount, each.maturity) == terms), None):
                certificates.remove(paper)
            elif deposit.start_date <= day:
                what = msg("The deposit {name} has no certificate in the vault.", name=deposit.reference)
                yield Finding(f"deposit:{deposit.reference}", ONLY_OURS, day, what, deposit.principal)
        for paper in certificates:
            if paper.received_on <= day and paper.maturity and paper.maturity > today:
                what = msg("The books have no deposit for the certificate {paper}.", paper=paper)
                yield Finding(f"certificate:{paper.pk}", ONLY_THEIRS, day, what, theirs=paper.amount)

    def absences(self, excused: Collection[date]) -> Iterator[Finding]:
        return duties.overdue(self, "vault_count", excused)
