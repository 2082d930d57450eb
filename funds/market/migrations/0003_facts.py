import django.db.models.deletion
from django.db import migrations, models

from custody.runtime.guards import append_only


class Migration(migrations.Migration):
    dependencies = [
        ("access", "0002_guards"),
        ("intake", "0003_inbox"),
        ("market", "0002_guards"),
    ]

    operations = [
        migrations.CreateModel(
            name="Fact",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("row", models.PositiveIntegerField()),
                ("superseded", models.BooleanField(default=False)),
                ("subject", models.CharField(max_length=200)),
                ("party", models.CharField(blank=True, max_length=200)),
                ("date", models.DateField()),
                ("stated", models.JSONField()),
            ],
        ),
        migrations.AddIndex(
            model_name="security",
            index=models.Index(fields=["custodian", "issuer"], name="market_secu_custodi_73b9d5_idx"),
        ),
        migrations.AddField(
            model_name="fact",
            name="custodian",
            field=models.ForeignKey(
                db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="access.organisation"
            ),
        ),
        migrations.AddField(
            model_name="fact",
            name="source",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="intake.sourcefile"
            ),
        ),
        migrations.AddConstraint(
            model_name="fact",
            constraint=models.UniqueConstraint(
                condition=models.Q(("superseded", False)),
                fields=("custodian", "subject", "date"),
                name="one_fact_a_day",
            ),
        ),
        *append_only("market_fact", ["superseded"]),
    ]
