"""The fields of the terms' form for `funds.terms.succession`."""

from django import forms

from accounts.registration import field_kit as kit
from custody.core.messages import Message, msg


def sections() -> list[tuple[Message, dict[str, forms.Field], bool]]:
    announcing = msg("Announcing a change of party")
    ends = {
        "resolution_days": kit.whole(kit.of(announcing, msg("time allowed")), 1, 366, required=True),
        "resolution_unit": kit.choice(kit.of(announcing, msg("counted in")), kit.DAY_UNITS),
        "resolution_needs_approval": kit.yes_no(msg("A change of party needs the regulator's approval")),
        "sponsored": kit.yes_no(msg("Sponsored fund")),
        "liquidation_group_days": kit.whole(msg("Working days to form a liquidation group"), 1, 366, required=True),
        "liquidation_months": kit.whole(msg("Months for a liquidation"), 1, 60),
        "liquidation_may_extend": kit.yes_no(msg("Securities that cannot be sold extend a liquidation")),
        "liquidation_publish_days": kit.whole(msg("Working days to publish its report"), 1, 60, required=True),
    }
    owed = {
        "benchmark_data": kit.yes_no(msg("Benchmark data before each report")),
        "aml_papers": kit.yes_no(msg("Papers for anti-money-laundering checks")),
        "fee_account_days": kit.whole(msg("Working days' notice of a change of fee account"), 1, 60),
    }
    return [(msg("Changes of party, and the end"), ends, False), (msg("What else the manager sends"), owed, False)]
