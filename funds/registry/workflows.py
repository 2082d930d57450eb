"""The workflow of a fund itself, and the base for those of its records."""

from typing import Any, ClassVar, TypeVar

from django.db.models import Model, Q, QuerySet

from custody.access.models import User
from custody.workflows.payloads import Attachment
from custody.workflows.steps import Step, Workflow
from funds.archive import services as archive
from funds.registry import pages, selectors, services, tenure
from funds.registry.models import Mandate

T = TypeVar("T", bound=Model)


class FundRecords(Workflow[T]):
    """Records with a `mandate`."""

    #: The fund's tab that they stand under.
    tab: ClassVar[str] = ""

    def mandate(self, target: Any) -> Mandate:
        return target.mandate

    def lock(self, target: T) -> None:
        services.lock_fund(self.mandate(target))

    def scope(self, user: User, target: T) -> str:
        return selectors.scope_for(user, self.mandate(target))

    def admits(self, user: User, step: Step[T], target: T) -> bool:
        name = f"{self.name}.{step.name}"
        return super().admits(user, step, target) and tenure.allows(user, self.mandate(target), name)

    def attach(self, user: User, target: T, upload: Any) -> Attachment:
        return archive.attach(user, self.mandate(target).organisation, *upload)

    def frame(self, request: Any, target: T, place: str = "") -> None:
        pages.enter(request, self.mandate(target), self.tab or place)


class Funds(FundRecords[Mandate]):
    """A step's `place` is the name of the fund's page that offers it."""

    name, key, filters = "funds", ("fund__code", "slug"), {"stage": "fund__stage"}

    def mandate(self, target: Mandate) -> Mandate:
        return target

    def visible(self, user: User) -> QuerySet[Mandate]:
        return selectors.visible_mandates(user, past=True)

    def find(self, user: User, key: Any) -> Mandate:
        return selectors.mandate_or_404(user, key, past=True)

    def search(self, user: User, text: str) -> QuerySet[Mandate]:
        return self.visible(user).filter(Q(fund__code__icontains=text) | Q(fund__name__icontains=text))

    def address(self, target: Mandate, place: str = "") -> str:
        return target.url(place or "fund")

    def key_of(self, target: Mandate) -> str:
        return target.key

    def data(self, user: User, target: Mandate) -> dict[str, Any]:
        fund = target.fund
        return {
            "code": fund.code,
            "name": fund.name,
            "stage": fund.stage,
            "effective": fund.effective if fund.is_effective else None,
            "custodian": target.organisation.name,
            "key": target.key,
            "custody_ended": target.end if target.has_ended else None,
        }


FUNDS = Funds()
