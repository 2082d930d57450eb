import django.db.models.deletion
from django.db import migrations, models

from custody.runtime.guards import append_only

FROM_THE_TRAIL = """
INSERT INTO workflows_origin (workflow, target, taken_id)
SELECT made.data -> 'created' ->> 'list', (made.data -> 'created' ->> 'key')::bigint, taken.id
FROM audit_event made JOIN workflows_taken taken ON taken.id::text = made.data ->> 'taken'
WHERE jsonb_typeof(made.data -> 'created' -> 'key') = 'number'
ORDER BY taken.id
ON CONFLICT DO NOTHING
"""


class Migration(migrations.Migration):
    dependencies = [
        ("audit", "0002_guards"),
        ("workflows", "0002_guards"),
    ]

    operations = [
        migrations.CreateModel(
            name="Origin",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("workflow", models.CharField(max_length=24)),
                ("target", models.BigIntegerField()),
                (
                    "taken",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="workflows.taken"
                    ),
                ),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("workflow", "target"), name="one_origin_a_record")],
            },
        ),
        migrations.RunSQL(FROM_THE_TRAIL, migrations.RunSQL.noop),
        *append_only("workflows_origin"),
    ]
