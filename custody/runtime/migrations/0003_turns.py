from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("runtime", "0002_guards")]

    operations = [
        migrations.AddField("job", "awaited_since", models.DateTimeField(null=True)),
        migrations.AddField("job", "starts", models.PositiveSmallIntegerField(db_default=0, default=0)),
        migrations.RemoveIndex("job", "pending_jobs"),
        migrations.AddIndex(
            "job",
            models.Index(
                models.F("awaited_since").desc(nulls_last=True),
                models.F("due_at"),
                condition=models.Q(requested__gt=models.F("completed")),
                name="jobs_in_turn",
            ),
        ),
    ]
