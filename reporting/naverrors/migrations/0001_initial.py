import django.db.models.deletion
from django.db import migrations, models

import custody.runtime.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("registry", "0003_liquidation"),
    ]

    operations = [
        migrations.CreateModel(
            name="NavError",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("open", "Being worked out"),
                            ("assessed", "Awaiting the manager"),
                            ("agreed", "To be made good"),
                            ("settled", "Settled"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        default="open",
                        max_length=12,
                    ),
                ),
                ("first", models.DateField()),
                ("last", models.DateField()),
                ("found_on", models.DateField()),
                ("origin", models.CharField(max_length=12)),
                ("cause", models.TextField()),
                ("assessment", models.JSONField(null=True)),
                ("custodian_share", custody.runtime.fields.ExactField(decimal_places=12, max_digits=20, null=True)),
                ("assessed_on", models.DateField(null=True)),
                ("agreed_on", models.DateField(null=True)),
                ("reported_on", models.DateField(null=True)),
                ("announced_on", models.DateField(null=True)),
                ("settled_on", models.DateField(null=True)),
                (
                    "manager",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="registry.mandate"
                    ),
                ),
                (
                    "mandate",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="nav_errors", to="registry.mandate"
                    ),
                ),
            ],
        ),
    ]
