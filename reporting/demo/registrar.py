"""What a sample fund's registrar reports: confirmations, NAVs and dividends."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal

from accounts.books import selectors as books
from accounts.books.models import Day, Flow
from accounts.valuation import selectors as valuation
from custody.core.money import ZERO, fen
from funds.intake import services as intake
from funds.registry import selectors as funds
from funds.registry.models import Mandate
from funds.registry.workflows import FUNDS
from reporting.demo import mistakes, ofd
from reporting.demo.acting import staff
from reporting.demo.cast import SampleFund
from reporting.demo.ofd import Record
from reporting.demo.records import take

_BUSINESS = {"initial": "130", "subscription": "122", "redemption": "124", "reinvestment": "143"}
_LATE_ORDER = Decimal("50000.00")


class Registrar:
    def __init__(self, fund: SampleFund, mandate: Mandate) -> None:
        self.fund, self.mandate, self.book = fund, mandate, books.book_of(mandate)
        self.terms = funds.latest_terms(mandate)
        #: The first class has the fund's own code, and each further one a code a hundred higher.
        self.codes = {name: str(int(fund.code) + 100 * number) for number, name in enumerate(self.terms.classes)}

    def record_codes(self) -> None:
        for name, code in self.codes.items():
            take(self.fund.manager, "registrar", FUNDS, "set_class_code", self.mandate, code=code, share_class=name)

    def send(self, file_type: str, day: date, records: Iterable[Record]) -> None:
        sender, file = staff(self.fund.manager, "accountant"), ofd.data_file(file_type, day, list(records))
        intake.load(sender, intake.receive(sender, self.mandate.organisation, *file, self.mandate))

    def send_confirmations(self, *, has_late_order: bool = False) -> None:
        """A late order is a subscription that was confirmed with the last ones, and that the books never got."""
        flows = list(Flow.objects.current().filter(book=self.book).order_by("confirmation_date", "pk"))
        records = [
            self.confirmation(f.reference, f.share_class, f.type, f.application_date, f.booking_date, f.units, f.amount)
            for f in flows
        ]
        last = flows[-1]
        if has_late_order:
            order = last.application_date, last.booking_date, fen(_LATE_ORDER * last.units / last.amount), _LATE_ORDER
            records.append(self.confirmation(f"{last.reference}2", last.share_class, "subscription", *order))
        self.send("04", last.booking_date, records)

    def confirmation(
        self, reference: str, name: str, kind: str, applied: date, confirmed: date, units: Decimal, amount: Decimal
    ) -> Record:
        return {
            "TASerialNO": reference,
            "FundCode": self.codes[name],
            "BusinessCode": _BUSINESS[kind],
            "ReturnCode": "0000",
            "TransactionDate": applied,
            "TransactionCfmDate": confirmed,
            "ConfirmedVol": units,
            "ConfirmedAmount": amount,
        }

    def send_navs(self, days: Sequence[Day], mistaken: dict[date, str]) -> None:
        """The manager's figures. By day, `mistaken` has what was wrong in a table that it published all the same."""
        self.send("07", days[-1].date, (nav for day in days for nav in self._navs(day, mistaken.get(day.date, ""))))

    def _navs(self, day: Day, mistake: str) -> Iterator[Record]:
        stated = valuation.our_statement(day)
        if mistake:
            stated = mistakes.plant(stated, mistake, self.terms.precision.decimals)
        for name, figures in stated.classes.items():
            nav = {"NAV": figures.unit_nav or ZERO, "TotalFundVol": figures.units or ZERO}
            yield {"FundCode": self.codes[name], "UpdateDate": day.date, **nav}

    def dividend(self, reference: str, name: str, ex_date: date, amount: Decimal) -> Record:
        return {"TASerialNO": reference, "FundCode": self.codes[name], "XRDate": ex_date, "DividendAmount": amount}
