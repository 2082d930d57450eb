"""The fund association's chart of accounts (证券投资基金会计核算操作实务手册), and the keys that the rules post to."""

from collections.abc import Callable
from typing import NamedTuple

from custody.core.messages import Message, msg, verbatim
from custody.core.securities import AssetClass

ACCOUNTS = {
    "1002": msg("Bank deposits"),
    "1021": msg("Settlement reserve"),
    "1031": msg("Margin deposits"),
    "1102": msg("Stocks at fair value"),
    "1103": msg("Bonds at fair value"),
    "1104": msg("Asset-backed securities at fair value"),
    "1105": msg("Funds at fair value"),
    "1107": msg("Commodity spot contracts at fair value"),
    "1108": msg("Other assets at fair value"),
    "1112": msg("Bonds at amortised cost"),
    "1113": msg("Asset-backed securities at amortised cost"),
    "1114": msg("Other investments at amortised cost"),
    "1115": msg("Other debt investments"),
    "1116": msg("Other equity instruments"),
    "1202": msg("Reverse repos"),
    "1203": msg("Dividends receivable"),
    "1204": msg("Interest receivable"),
    "1207": msg("Subscriptions receivable"),
    "1221": msg("Other receivables"),
    "1511": msg("Long-term equity investments"),
    "1512": msg("Impairment of long-term equity investments"),
    "1601": msg("Prepaid expenses"),
    "1811": msg("Deferred tax assets"),
    "2001": msg("Short-term loans"),
    "2101": msg("Liabilities at fair value"),
    "2202": msg("Repo borrowing"),
    "2203": msg("Redemptions payable"),
    "2204": msg("Redemption fees payable"),
    "2206": msg("Management fee payable"),
    "2207": msg("Custody fee payable"),
    "2208": msg("Sales service fee payable"),
    "2209": msg("Trading charges payable"),
    "2210": msg("Advisory fee payable"),
    "2221": msg("Tax payable"),
    "2231": msg("Interest payable"),
    "2232": msg("Distributions payable"),
    "2241": msg("Other payables"),
    "2501": msg("Accrued expenses"),
    "2901": msg("Deferred tax liabilities"),
    "3003": msg("Securities clearing"),
    "3102": msg("Derivatives"),
    "3201": msg("Hedging instruments"),
    "3202": msg("Hedged items"),
    "4001": msg("Paid-in capital"),
    "4011": msg("Equalisation"),
    "4103": msg("Profit for the period"),
    "4104": msg("Undistributed profit"),
    "6011": msg("Interest income"),
    "6061": msg("Exchange gains and losses"),
    "6101": msg("Changes in fair value"),
    "6111": msg("Investment income"),
    "6222": msg("Net hedging gains and losses"),
    "6302": msg("Other income"),
    "6403": msg("Manager's remuneration"),
    "6404": msg("Custody fee"),
    "6406": msg("Sales service fee"),
    "6407": msg("Trading charges"),
    "6408": msg("Advisory fee"),
    "6411": msg("Interest expense"),
    "6605": msg("Other expenses"),
    "6702": msg("Credit losses"),
    "6801": msg("Income tax"),
    "6802": msg("Taxes and surcharges"),
    "6901": msg("Adjustments for earlier years"),
}

COST, GAIN, INTEREST, PRINCIPAL = "cost", "gain", "interest", "principal"
#: What a money fund has amortised of a bond's discount or premium.
AMORTISED = "amortised"
REALISED, UNREALISED = "realised", "unrealised"
#: An account taken on from a valuation table with no rule for it. Its subject is the name that the table gave it.
KEPT = "kept"
#: A security that was sold without being held, and is owed to the depository.
SHORT = "short"
VAT, SURCHARGE = "vat", "surcharge"
#: A side pocket's money, which lies in the fund's bank account. Its subject is the pocket.
POCKET = "pocket"

DETAILS = {
    COST: msg("Cost"),
    GAIN: msg("Valuation gain"),
    AMORTISED: msg("Amortisation"),
    INTEREST: msg("Accrued interest"),
    PRINCIPAL: msg("Principal"),
    REALISED: msg("Realised"),
    UNREALISED: msg("Unrealised"),
    KEPT: msg("Kept as taken on"),
    SHORT: msg("Oversold"),
    VAT: msg("VAT"),
    SURCHARGE: msg("Surcharges"),
    POCKET: msg("Side pocket"),
    "disposal": msg("Gain on disposal"),
    "coupon": msg("Interest earned"),
    "dividend": msg("Dividends"),
    "charges": msg("Trading charges"),
    "redemption_fee": msg("Redemption fees kept"),
    "compensation": msg("Compensation received"),
}

SECURITY_ACCOUNTS = {AssetClass.STOCK: "1102", AssetClass.BOND: "1103", AssetClass.ABS: "1104", AssetClass.FUND: "1105"}
HOLDING_ACCOUNTS = frozenset(SECURITY_ACCOUNTS.values())


class Key(NamedTuple):
    """What has a balance: an account, a detail of it, and a subject such as a security, a class or a market."""

    account: str
    detail: str = ""
    subject: str = ""

    @property
    def counts_in_net_assets(self) -> bool:
        return self.account < "4"

    @property
    def is_holding(self) -> bool:
        return self.account in HOLDING_ACCOUNTS and self.detail in (COST, GAIN, INTEREST, AMORTISED)

    @property
    def account_name(self) -> Message:
        return verbatim(self.subject) if self.detail == KEPT else ACCOUNTS.get(self.account) or verbatim(self.account)

    @property
    def label(self) -> str:
        """The detail and the subject, in the reader's language."""
        return self.label_with(str)

    def label_with(self, worded: Callable[[Message | str], str]) -> str:
        return f"{worded(DETAILS.get(self.detail, self.detail))} {'' if self.detail == KEPT else self.subject}".strip()


BANK = Key("1002")
FAIR_VALUE = Key("6101")
DISPOSAL = Key("6111", "disposal")
COUPON = Key("6111", "coupon")
DIVIDEND = Key("6111", "dividend")
CHARGES = Key("6111", "charges")
