from django.db import migrations

from custody.runtime.guards import append_only, trigger

REFUSE = "EXECUTE FUNCTION refuse_change()"


class Migration(migrations.Migration):
    dependencies = [("reconciliation", "0001_initial"), ("runtime", "0002_guards")]

    operations = [
        *append_only("reconciliation_advice", ["superseded"]),
        *append_only("reconciliation_arrival", ["is_withdrawn"]),
        *append_only("reconciliation_match", ["is_void", "is_rejected"]),
        trigger("reconciliation_break", "keep_rows", f"BEFORE DELETE ON {{table}} FOR EACH ROW {REFUSE}"),
        trigger("reconciliation_break", "keep_table", f"BEFORE TRUNCATE ON {{table}} {REFUSE}"),
    ]
