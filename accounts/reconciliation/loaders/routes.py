"""Whose a row is: by an account's number, a registrar's code, or the fund that was named with the file."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date
from functools import cache, cached_property

from accounts.opening.kinds import plain_number
from accounts.opening.models import Account
from accounts.reconciliation.models import Arrival
from custody.core.dates import business_today
from custody.core.messages import Refusal, msg
from funds.holders.models import ClassCode
from funds.intake.plans import Context
from funds.intake.rows import fault, in_column
from funds.market.selectors import Directory
from funds.registry import selectors as funds
from funds.registry.models import Mandate


class Unknown(Exception):
    """An account that no fund has. A depository's file also covers the custodian's other clients."""


class Routes:
    def __init__(self, context: Context) -> None:
        self.context, self.terms_of = context, cache(funds.terms_of)
        self.require_own_day = cache(context.require_own_day)
        self.holder = cache(self._holder)
        #: For each fund, kind of account and number that only the sender's word ties together.
        self._assumed: dict[tuple[Mandate, tuple[str, ...]], str] = {}

    @cached_property
    def accounts(self) -> dict[str, list[Account]]:
        found = defaultdict(list)
        recorded = Account.objects.filter(number__custodian=self.context.custodian)
        for account in recorded.select_related("number", "mandate__fund"):
            found[str(account.number)].append(account)
        return found

    @cached_property
    def _class_codes(self) -> dict[str, ClassCode]:
        found = ClassCode.objects.filter(mandate__in=self.context.mandates.values()).select_related("mandate__fund")
        return {each.code: each for each in found.order_by("pk")}

    @cached_property
    def _directory(self) -> Directory:
        return Directory(self.context.custodian)

    def fund(self, code: str | None) -> Mandate:
        return in_column("fund", self.context.mandate, code)

    def _holder(self, number: str, kinds: tuple[str, ...], feeds: tuple[str, ...]) -> Mandate:
        """The fund that has the account on record, else the one that it came for before, else the one given."""
        number, given = plain_number(number), self.context.file.given_fund
        if recorded := self.accounts.get(number):
            return self._recorded(number, recorded, kinds)
        earlier = Arrival.objects.filter(custodian=self.context.custodian, feed__in=feeds, is_withdrawn=False)
        if (before := earlier.filter(account=number).order_by("pk").last()) and before.mandate:
            return in_column("account", self.context.mandate, before.mandate.fund.code)
        if given is None or given.accounts.filter(kind__in=kinds).exclude(number=None).exists():
            raise Unknown(number)
        others = set(earlier.filter(mandate=given).exclude(account="").values_list("account", flat=True))
        if len(others) >= len(kinds):
            raise Unknown(number)
        if self._assumed.setdefault((given, kinds), number) != number:
            raise fault("account", msg("The file holds several accounts, and none is on record for the fund."))
        return self.fund(None)

    def _recorded(self, number: str, recorded: Collection[Account], kinds: tuple[str, ...]) -> Mandate:
        account = next((each for each in recorded if each.mandate == self.context.file.given_fund), None)
        if account is None and len(recorded) > 1:
            raise fault("account", msg("Several funds share the account {number}. Say which it is for.", number=number))
        account = account or next(iter(recorded))
        if account.kind not in kinds:
            raise fault("account", msg("{number} is an account of another kind.", number=number))
        if account.mandate.fund.code not in self.context.mandates:
            raise fault("account", msg("The file holds a fund that you have no grant on. Ask someone who has."))
        return in_column("account", self.context.mandate, account.mandate.fund.code)

    def share_class(self, code: str, day: date) -> tuple[Mandate, str]:
        """The fund and class that a registrar's code stands for."""
        coded = self._class_codes.get(code)
        mandate = in_column("code", self.context.mandate, coded.mandate.fund.code if coded else code)
        classes = self.terms_of(mandate)(day).classes
        if not coded and len(classes) > 1:
            raise fault("code", msg("The fund has several classes. Record which of them {code} is.", code=code))
        return mandate, coded.share_class if coded else classes[0]

    def knows(self, code: str) -> bool:
        return code in self._class_codes or code in self.context.mandates

    def security(self, code: str, market: str = "") -> str:
        """One that is not known is kept as it came: the books cannot hold it, so it makes a break."""
        code = f"{code}.{market}" if market and "." not in code else code
        try:
            return self._directory.find(code).security
        except Refusal:
            return code

    def check_day(self, mandate: Mandate | None, day: date) -> None:
        if day > business_today():
            raise Refusal(msg("{day} has not come yet.", day=day))
        if mandate:
            self.require_own_day(mandate, day)
