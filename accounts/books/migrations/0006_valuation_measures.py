from decimal import Decimal

import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import custody.runtime.fields
from custody.runtime.guards import append_only


class Migration(migrations.Migration):
    dependencies = [
        ("access", "0002_guards"),
        ("archive", "0003_unfiled"),
        ("books", "0005_money_funds"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="trade",
            name="broker",
            field=models.CharField(blank=True, db_default="", max_length=200),
        ),
        migrations.AddField(
            model_name="trade",
            name="commission",
            field=custody.runtime.fields.ExactField(
                db_default=Decimal("0.00"), decimal_places=2, default=Decimal("0.00"), max_digits=20
            ),
        ),
        migrations.AddField(
            model_name="trade",
            name="is_full",
            field=models.BooleanField(db_default=False, default=False),
        ),
        migrations.AddField(
            model_name="trade",
            name="is_new_issue",
            field=models.BooleanField(db_default=False, default=False),
        ),
        migrations.CreateModel(
            name="Measure",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("kind", models.CharField(max_length=24)),
                ("date", models.DateField()),
                ("stated", models.JSONField()),
                ("reason", models.TextField()),
                ("is_declined", models.BooleanField(default=False)),
                ("ended", models.DateField(null=True)),
                ("disclosed_on", models.DateField(null=True)),
                ("made_at", models.DateTimeField(auto_now_add=True)),
                (
                    "approval",
                    models.OneToOneField(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="access.approval"
                    ),
                ),
                (
                    "book",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="measures", to="books.book"
                    ),
                ),
                (
                    "cancellation",
                    models.OneToOneField(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="access.approval"
                    ),
                ),
                (
                    "document",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="archive.document"
                    ),
                ),
                (
                    "maker",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
        ),
        *append_only("books_measure", ["approval_id", "is_declined", "ended", "cancellation_id", "disclosed_on"]),
    ]
