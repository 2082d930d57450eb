"""The anchors' receipt, and a guard for tables that are append-only but for the rewrapping of their keys."""

from django.db import migrations, models

# As `refuse_change`, but a key may also be rewrapped: under the current master key, with nothing else changed.
FUNCTION = """
CREATE FUNCTION refuse_all_but_rewrapping() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
    name text;
    wrapping text[] := '{wrapped_key,master_id}';
BEGIN
    IF TG_OP = 'UPDATE' AND NEW.master_id <> OLD.master_id AND length(NEW.wrapped_key) = length(OLD.wrapped_key)
        AND to_jsonb(OLD) - wrapping = to_jsonb(NEW) - wrapping
        AND NEW.master_id = (SELECT data ->> 'key' FROM audit_event event
                             WHERE event.name = 'master_key.rotated' ORDER BY sequence DESC LIMIT 1)
    THEN
        RETURN NEW;
    END IF;
    IF TG_OP = 'UPDATE' AND TG_NARGS > 0 AND to_jsonb(OLD) - TG_ARGV = to_jsonb(NEW) - TG_ARGV THEN
        FOREACH name IN ARRAY TG_ARGV LOOP
            IF to_jsonb(OLD) -> name NOT IN ('null', to_jsonb(NEW) -> name) THEN
                RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || '.' || name || ' is set once';
            END IF;
        END LOOP;
        RETURN NEW;
    END IF;
    RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only: no ' || TG_OP;
END $$
"""


class Migration(migrations.Migration):
    dependencies = [
        ("audit", "0002_guards"),
    ]

    operations = [
        migrations.CreateModel(
            name="Receipt",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("database", models.TextField()),
                ("number", models.PositiveBigIntegerField(default=0)),
                ("at", models.DateTimeField(null=True)),
                ("is_writing", models.BooleanField(default=False)),
            ],
        ),
        migrations.AddIndex(
            model_name="event",
            index=models.Index(
                condition=models.Q(("name", "master_key.rotated")), fields=["sequence"], name="master_key_rotations"
            ),
        ),
        migrations.RunSQL(FUNCTION, "DROP FUNCTION refuse_all_but_rewrapping"),
    ]
