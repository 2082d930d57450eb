"""The fields of the terms' form for `funds.terms.reports`."""

from django import forms

from accounts.registration import field_kit as kit
from custody.core.messages import Message, msg
from funds.terms.reports import DEADLINES, UPDATES

_UNITS = kit.DAY_UNITS | {"months": msg("Months")}


def sections() -> list[tuple[Message, dict[str, forms.Field], bool]]:
    fields = {}
    for name, label in DEADLINES.items():
        fields[f"{name}_due_count"] = kit.whole(kit.of(label, msg("time allowed")), 1, 366)
        fields[f"{name}_due_unit"] = kit.choice(kit.of(label, msg("counted in")), _UNITS)
    fields["custodian_statements"] = kit.yes_no(msg("The custodian prepares monthly statements too"))
    fields["nav_publication_days"] = kit.whole(msg("Working days for publishing the NAV, if later than usual"), 1, 20)
    for name, label in UPDATES.items():
        fields |= {
            f"{name}_every_months": kit.whole(kit.of(label, msg("months between updates")), 1, 36),
            f"{name}_grace_days": kit.whole(kit.of(label, msg("days allowed after the cut-off")), 1, 366),
            f"{name}_change_days": kit.whole(kit.of(label, msg("working days after a change")), 1, 60, required=True),
            f"{name}_review_days": kit.whole(kit.of(label, msg("days for the review")), 1, 366),
        }
    return [(msg("When reports and disclosures are due"), fields, False)]
