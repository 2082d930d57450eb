"""The fields of the terms' form, in sections. Their names are those of `funds.terms.flat`."""

from accounts.registration import distribution_fields, payment_fields, report_fields, succession_fields
from accounts.registration import field_kit as kit
from accounts.registration.field_kit import Fields
from accounts.registration.field_kit import YesNoField as YesNoField
from custody.core.messages import Message, msg
from custody.portal.forms import NumberField
from funds.registry.forms import WordsField
from funds.terms import wording
from funds.terms.accounts import ACCOUNT_NAMES, NAMINGS, PARTIES
from funds.terms.records import LEAST_YEARS, OCCASIONS

_STARTS = {"filing": msg("From filing"), "fund_end": msg("From the fund's end")}
_METHODS = {
    "daily": msg("Daily, at a fixed rate"),
    "floating": msg("Floating"),
    "unstated": msg("Not stated"),
    "none": msg("None"),
}


def parties() -> Fields:
    return {
        "fund_name": kit.text(msg("Fund name")),
        "manager": kit.text(msg("Manager")),
        "custodian": kit.text(msg("Custodian")),
    }


def _fund() -> Fields:
    classes = WordsField(
        max_length=200, help_text=str(msg("A sales service fee in percent follows its class: A, C=0.40"))
    )
    return {
        "category": kit.choice(msg("Kind of fund"), wording.CATEGORIES),
        "operation": kit.choice(msg("Operation"), wording.OPERATIONS),
        "classes": kit.labelled(msg("Classes"), classes),
    }


def _fees() -> Fields:
    return {
        "management_method": kit.choice(msg("How the management fee is charged"), _METHODS),
        "management_fee": kit.decimal(msg("Management fee, % a year")),
        "management_excludes_own": kit.yes_no(msg("No management fee on the manager's own funds")),
        "custody_fee": kit.decimal(msg("Custody fee, % a year")),
        "custody_excludes_own": kit.yes_no(msg("No custody fee on funds that the custodian holds")),
        "fee_payment_days": kit.whole(msg("Working days allowed for paying fees"), 1, 60),
    }


def _valuation() -> Fields:
    return {
        "nav_decimals": kit.whole(msg("Decimals of the unit NAV"), 2, 8, required=True),
        "nav_rounding": kit.choice(msg("Rounding"), wording.ROUNDINGS),
        "valuation_lag": kit.whole(msg("Trading days allowed for the valuation"), 0, 10, required=True),
        "report_at": kit.decimal(msg("Report an error at, %"), required=True),
        "announce_at": kit.decimal(msg("Announce an error at, %"), required=True),
    }


def _money() -> Fields:
    return {
        "per_10k_decimals": kit.whole(msg("Decimals of the income per 10,000 units"), 2, 8, required=True),
        "per_10k_rounding": kit.choice(msg("Rounding"), wording.ROUNDINGS),
        "yield_decimals": kit.whole(msg("Decimals of the 7-day yield"), 2, 8, required=True),
        "carry_forward": kit.choice(msg("Income"), wording.CARRYING),
        "amortisation": kit.choice(msg("Amortisation"), wording.AMORTISING),
    }


def _timetable() -> Fields:
    fields = {
        "cut_off": kit.clock(msg("Cut-off for instructions")),
        "lead_time_hours": kit.decimal(msg("Lead time, in hours"), kind=NumberField),
        "lead_time_in_working_hours": kit.yes_no(msg("The lead time is in working hours")),
    }
    for name, label in wording.REPORTS.items():
        fields[f"{name}_review_days"] = kit.whole(kit.of(label, msg("days allowed")), 1, 366)
        fields[f"{name}_review_unit"] = kit.choice(kit.of(label, msg("counted in")), kit.DAY_UNITS)
    return fields


def _records() -> Fields:
    fields = {}
    for prefix, label in zip(("", "contract_", "register_"), wording.RETENTIONS.values(), strict=True):
        fields[f"{prefix}retention_years"] = kit.whole(
            kit.of(label, msg("years (empty for the legal minimum)")), LEAST_YEARS, 100
        )
        fields[f"{prefix}retention_from"] = kit.choice(kit.of(label, msg("counted from")), _STARTS)
    originals = msg("Originals of major contracts")
    return fields | {
        "originals_days": kit.whole(kit.of(originals, msg("days allowed")), 1, 366),
        "originals_unit": kit.choice(kit.of(originals, msg("counted in")), kit.DAY_UNITS),
        "vault_count_months": kit.choice(msg("Months between counts of the vault"), {n: n for n in (1, 3, 6, 12)}, int),
        "needs_id_numbers": kit.yes_no(msg("A register needs ID numbers")),
    }


def _registers() -> Fields:
    fields = {}
    for name, label in OCCASIONS.items():
        fields[f"register_{name}"] = kit.yes_no(label)
        fields[f"register_{name}_days"] = kit.whole(kit.of(label, msg("working days allowed")), 1, 366)
    return fields


def _accounts() -> Fields:
    fields = {}
    for kind, label in ACCOUNT_NAMES.items():
        fields[f"{kind}_required"] = kit.yes_no(kit.of(label, msg("needed to go live")))
        fields[f"{kind}_naming"] = kit.choice(msg("Naming rule"), NAMINGS)
        fields[f"{kind}_responsible"] = kit.choice(msg("Responsible"), PARTIES)
        fields[f"{kind}_filing"] = kit.yes_no(msg("Reported to the People's Bank"))
    return fields


def sections() -> list[tuple[Message, Fields, bool]]:
    """Each with whether it is shown unfolded."""
    return [
        (msg("The fund"), _fund(), True),
        (msg("Fees"), _fees(), True),
        (msg("Valuation and review"), _valuation(), True),
        (msg("For a money fund only"), _money(), False),
        (msg("Instructions and reports"), _timetable(), False),
        *payment_fields.sections(),
        *report_fields.sections(),
        *distribution_fields.sections(),
        *succession_fields.sections(),
        (msg("Records"), _records(), False),
        (msg("When the manager sends a holder register"), _registers(), False),
        (msg("Accounts"), _accounts(), False),
    ]
