import django.db.models.deletion
from django.db import migrations, models

import custody.runtime.fields
from custody.runtime.guards import append_only


class Migration(migrations.Migration):
    dependencies = [
        ("access", "0002_guards"),
        ("intake", "0003_inbox"),
        ("market", "0004_money_funds"),
    ]

    operations = [
        migrations.AddField(
            model_name="corporateaction",
            name="is_default",
            field=models.BooleanField(db_default=False, default=False),
        ),
        migrations.AddField(
            model_name="corporateaction",
            name="principal_repaid",
            field=custody.runtime.fields.ExactField(decimal_places=8, max_digits=20, null=True),
        ),
        migrations.AddField(
            model_name="corporateaction",
            name="split_ratio",
            field=custody.runtime.fields.ExactField(decimal_places=8, max_digits=20, null=True),
        ),
        migrations.AddField(
            model_name="price",
            name="exchange_rate",
            field=custody.runtime.fields.ExactField(decimal_places=8, max_digits=20, null=True),
        ),
        migrations.AddField(
            model_name="security",
            name="issue_price",
            field=custody.runtime.fields.ExactField(decimal_places=8, max_digits=20, null=True),
        ),
        migrations.CreateModel(
            name="ExchangeRate",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("row", models.PositiveIntegerField()),
                ("superseded", models.BooleanField(default=False)),
                ("date", models.DateField()),
                ("hkd", custody.runtime.fields.ExactField(decimal_places=8, max_digits=20)),
                (
                    "custodian",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="access.organisation",
                    ),
                ),
                (
                    "source",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="intake.sourcefile"
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("superseded", False)), fields=("custodian", "date"), name="one_rate_a_day"
                    )
                ],
            },
        ),
        *append_only("market_exchangerate", ["superseded"]),
    ]
