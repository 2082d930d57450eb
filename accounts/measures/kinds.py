"""The kinds of measure: what each is called, what it asks for, and which funds can have it."""

from collections.abc import Callable
from typing import NamedTuple

from accounts.measures import forms
from custody.core.messages import Message, msg
from funds.terms import Terms
from funds.terms.parts import Period


def _has_unit_nav(terms: Terms) -> bool:
    return not terms.money


class Disclosure(NamedTuple):
    """What the manager owes once a measure takes effect."""

    title: Message
    within: Period
    clause: str


_ANNOUNCE = Disclosure(
    msg("Announce it"), Period(count=2, unit="days"), "《公开募集证券投资基金信息披露管理办法》第二十一条"
)
_FILE = Disclosure(
    msg("Announce it, and file its papers with the regulator"),
    Period(count=5),
    "《公开募集证券投资基金侧袋机制指引（试行）》第十三条",
)


class Kind(NamedTuple):
    title: Message
    effect: Message
    form: type[forms.MeasureForm]
    #: It needs both sides: the manager proposes it, or the custodian records it with the manager's paper.
    is_joint: bool = False
    #: It holds from its first day until it is ended.
    lasts: bool = False
    suits: Callable[[Terms], object] = lambda terms: True
    disclosure: Disclosure | None = None


#: By the names in `accounts.books.engine.measures.RECORDS`.
KINDS = {
    "agreed_price": Kind(
        msg("Agreed price"),
        msg("A security is valued at this price, whatever the market gives."),
        forms.AgreedPriceForm,
        is_joint=True,
        lasts=True,
    ),
    "lock_up": Kind(
        msg("Lock-up discount"),
        msg(
            "Shares that cannot be sold yet are valued below the market. A later discount for the same end replaces it."
        ),
        forms.LockUpForm,
        lasts=True,
    ),
    "expense": Kind(
        msg("Expense spread over a period"),
        msg("An audit or disclosure fee, or the like, is charged evenly on each calendar day."),
        forms.ExpenseForm,
        lasts=True,
    ),
    "account_rate": Kind(
        msg("Interest rate on an account"),
        msg("The bank account, the reserve or the margin earns this on each evening's balance."),
        forms.AccountRateForm,
        lasts=True,
    ),
    "interest_paid": Kind(
        msg("Interest received on an account"),
        msg("What the bank or the depository pays takes the place of what had accrued."),
        forms.InterestPaidForm,
    ),
    "tax": Kind(
        msg("Tax rates"),
        msg("VAT with its surcharges, and tax withheld. Check the proposed rates against the notices in force."),
        forms.TaxForm,
        lasts=True,
    ),
    "deposit_rate": Kind(
        msg("One-year deposit rate"),
        msg("After tax. The benchmark of the floating management fee follows it, day by day."),
        forms.DepositRateForm,
        suits=lambda terms: terms.floating_scale,
    ),
    "withdrawal": Kind(
        msg("Early withdrawal of a deposit"),
        msg("All or part of a term deposit comes back early. The rest keeps its rate."),
        forms.WithdrawalForm,
    ),
    "conversion": Kind(
        msg("Conversion of a bond"),
        msg("Convertible bonds leave the books, and the shares come in at that day's price."),
        forms.ConversionForm,
        suits=_has_unit_nav,
    ),
    "put": Kind(msg("Put of a bond"), msg("Bonds are sold back to their issuer."), forms.PutForm),
    "reinvestment": Kind(
        msg("Reinvested dividend"),
        msg("A held fund's dividend, or a money fund's income, becomes units instead of cash."),
        forms.ReinvestmentForm,
    ),
    "suspension": Kind(
        msg("Suspension of valuation"),
        msg("The books are kept, but no price is awaited and no unit NAV is struck."),
        forms.OpenEndedForm,
        is_joint=True,
        lasts=True,
        disclosure=_ANNOUNCE,
    ),
    "swing": Kind(
        msg("Swing pricing"),
        msg("The day's unit NAV moves by the factor. Net assets do not."),
        forms.SwingForm,
        is_joint=True,
        suits=_has_unit_nav,
        disclosure=_ANNOUNCE,
    ),
    "extra_decimals": Kind(
        msg("Extra decimals of the NAV"),
        msg("For one day of large redemptions, so that rounding does not move the NAV of those who stay."),
        forms.ExtraDecimalsForm,
        is_joint=True,
        suits=_has_unit_nav,
    ),
    "side_pocket": Kind(
        msg("Side pocket"),
        msg("Holdings move to books of their own, with no fee or distribution. NAV and limits follow what is left."),
        forms.SidePocketForm,
        is_joint=True,
        suits=_has_unit_nav,
        disclosure=_FILE,
    ),
    "pocket_payout": Kind(
        msg("Payout from a side pocket"),
        msg("What a pocket has realised leaves its books. Pay it by an instruction charged to other payables."),
        forms.PocketPayoutForm,
        is_joint=True,
        suits=_has_unit_nav,
        disclosure=_ANNOUNCE,
    ),
}
