from django.db import migrations

from custody.runtime.guards import append_only


def mark(apps, schema_editor):
    """Only the demonstration's builder has had the operator appoint a platform administrator."""
    events = apps.get_model("audit", "Event").objects
    appointed = events.filter(scope="platform", name="staff.appointed", actor="operator", data__username="platform")
    samples = apps.get_model("access", "Organisation").objects.filter(is_sample=True, name="样例北辰银行股份有限公司")
    if appointed.exists() and samples.exists():
        apps.get_model("access", "Demonstration").objects.create()


class Migration(migrations.Migration):
    dependencies = [("access", "0003_sign_in"), ("audit", "0001_initial")]

    operations = [migrations.RunPython(mark, migrations.RunPython.noop), *append_only("access_demonstration")]
