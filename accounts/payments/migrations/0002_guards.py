from django.db import migrations

from custody.runtime.guards import append_only, trigger

STATED = """
    mandate_id, manager_id, reference, kind, payer_name, payer_account, payee_name, payee_account, payee_bank, amount,
    amount_in_words, purpose, pay_on, pay_by, deal, deal_reference, security, quantity, price, maturity,
    settlement_method, fee, share_class, period, expense, channel, arrived_at, notice_id
"""
REFUSE = "EXECUTE FUNCTION refuse_change()"
ONWARD = """
    OLD.status IN ('refused', 'cancelled', 'failed')
    OR OLD.status = 'confirmed' AND NEW.status NOT IN ('confirmed', 'failed')
    OR OLD.status = 'executed' AND NEW.status NOT IN ('executed', 'confirmed', 'failed')
    OR NEW.status = 'executed' AND OLD.status NOT IN ('approved', 'executed')
    OR NEW.status IN ('confirmed', 'failed') AND OLD.status NOT IN ('executed', 'confirmed')
"""


class Migration(migrations.Migration):
    dependencies = [("payments", "0001_initial"), ("runtime", "0002_guards")]

    operations = [
        trigger(
            "payments_instruction",
            "keep_rows",
            f"BEFORE UPDATE OF {STATED} OR DELETE ON {{table}} FOR EACH ROW {REFUSE}",
        ),
        trigger("payments_instruction", "keep_table", f"BEFORE TRUNCATE ON {{table}} {REFUSE}"),
        trigger(
            "payments_instruction", "only_onward", f"BEFORE UPDATE ON {{table}} FOR EACH ROW WHEN ({ONWARD}) {REFUSE}"
        ),
        *append_only("payments_progress"),
        *append_only("payments_payee"),
        *append_only("payments_depositrecord"),
        *append_only("payments_coverage", ["effective_at"]),
    ]
