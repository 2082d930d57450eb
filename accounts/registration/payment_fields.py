"""The terms' form: authorisation, cut-offs and settlement."""

from accounts.registration import field_kit as kit
from custody.core.messages import Message, msg
from custody.portal.forms import PercentField
from funds.terms.payments import BUSINESSES


def _instructions() -> kit.Fields:
    starts = {"effect": msg("From its taking effect"), "sending": msg("From its sending")}
    return {
        "authorisation_needs_confirmation": kit.yes_no(msg("A notice takes effect only once confirmed")),
        "authorisation_first_needs_original": kit.yes_no(msg("The first notice needs its original")),
        "authorisation_notice_days": kit.whole(msg("Working days' notice of a change"), 0, 30, required=True),
        "authorisation_original_days": kit.whole(msg("Working days allowed for the original"), 0, 30),
        "authorisation_original_counted_from": kit.choice(msg("The time for the original runs"), starts),
        **{f"{name}_cut_off": kit.clock(label) for name, label in BUSINESSES.items()},
        "office_opens": kit.clock(msg("Working hours start"), required=True),
        "office_breaks": kit.clock(msg("The midday break starts"), required=True),
        "office_resumes": kit.clock(msg("The midday break ends"), required=True),
        "office_closes": kit.clock(msg("Working hours end"), required=True),
    }


def _settlement() -> kit.Fields:
    collateral = PercentField(min_value=100, max_value=1000, decimal_places=2)
    return {
        "registrar_netted": kit.yes_no(msg("Subscriptions and redemptions are netted")),
        "registrar_subscription_days": kit.whole(msg("Subscriptions settle on T+"), 0, 30),
        "registrar_redemption_days": kit.whole(msg("Redemptions settle on T+"), 0, 30),
        "registrar_receive_by": kit.clock(msg("The registrar's money arrives by")),
        "registrar_pay_by": kit.clock(msg("The registrar is paid by")),
        "top_up_days": kit.whole(msg("An overdraft is topped up on T+"), 0, 1, required=True),
        "top_up_by": kit.clock(msg("An overdraft is topped up by"), required=True),
        "collateral_percent": kit.labelled(msg("Collateral for an overdraft, %"), collateral),
        "disposal_days": kit.whole(msg("Collateral may be sold after T+"), 1, 30, required=True),
        "make_good_days": kit.whole(msg("Trading days to make good an oversale"), 1, 30, required=True),
        "deposit_statement_over_months": kit.whole(
            msg("A deposit has statements if longer than, in months"), 0, 60, required=True
        ),
        "deposit_statement_days": kit.whole(msg("Working days allowed for a deposit's statement"), 0, 30),
    }


def sections() -> list[tuple[Message, kit.Fields, bool]]:
    return [(msg("Authorisation and cut-offs"), _instructions(), False), (msg("Settlement"), _settlement(), False)]
