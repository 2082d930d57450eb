from django.db import migrations

from custody.runtime.guards import trigger

REFUSE = "EXECUTE FUNCTION refuse_change()"
PLANNED = {
    "distributions_distribution": "mandate_id, manager_id, base_date, record_date, ex_date, pay_date, priced_on",
    "distributions_part": "distribution_id, share_class, per_unit, stated_profit",
}


def guards(table, columns):
    changed = " OR ".join(f"OLD.{name} IS DISTINCT FROM NEW.{name}" for name in columns.split(", "))
    return [
        trigger(table, "keep_plan", f"BEFORE UPDATE ON {{table}} FOR EACH ROW WHEN ({changed}) {REFUSE}"),
        trigger(table, "keep_rows", f"BEFORE DELETE ON {{table}} FOR EACH ROW {REFUSE}"),
        trigger(table, "keep_table", f"BEFORE TRUNCATE ON {{table}} {REFUSE}"),
    ]


class Migration(migrations.Migration):
    dependencies = [("distributions", "0001_initial"), ("runtime", "0002_guards")]

    operations = [guard for table, columns in PLANNED.items() for guard in guards(table, columns)]
