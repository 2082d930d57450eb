"""A rotation of the master key may rewrap a file's key."""

from django.db import migrations, models

from custody.runtime.guards import trigger


class Migration(migrations.Migration):
    dependencies = [
        ("audit", "0003_anchors_and_rotation"),
        ("archive", "0003_unfiled"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="storedfile",
            index=models.Index(fields=["location"], name="file_at_a_location"),
        ),
        migrations.RunSQL("DROP TRIGGER keep_rows ON archive_storedfile"),
        trigger(
            "archive_storedfile",
            "keep_rows",
            "BEFORE UPDATE OR DELETE ON {table} FOR EACH ROW EXECUTE FUNCTION refuse_all_but_rewrapping('disposal_id')",
        ),
    ]
