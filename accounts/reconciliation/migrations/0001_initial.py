from decimal import Decimal

import django.contrib.postgres.fields
import django.contrib.postgres.indexes
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import custody.runtime.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("access", "0002_guards"),
        ("intake", "0003_inbox"),
        ("registry", "0002_guards"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Match",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("feed", models.CharField(max_length=24)),
                (
                    "rule",
                    models.CharField(
                        choices=[
                            ("reference", "By reference"),
                            ("amount", "By amount and date"),
                            ("near", "By amount, a few days apart"),
                            ("many", "One to many"),
                            ("totals", "By the day's totals"),
                            ("reversed", "Booked and taken back"),
                            ("manual", "By hand"),
                        ],
                        max_length=12,
                    ),
                ),
                ("first", models.DateField()),
                ("last", models.DateField()),
                ("ours", models.JSONField()),
                ("theirs", django.contrib.postgres.fields.ArrayField(base_field=models.BigIntegerField(), size=None)),
                ("is_void", models.BooleanField(default=False)),
                ("is_rejected", models.BooleanField(default=False)),
                (
                    "approval",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="access.approval",
                    ),
                ),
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
                    "mandate",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registry.mandate",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Break",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("feed", models.CharField(max_length=24)),
                ("key", models.TextField()),
                ("kind", models.CharField(max_length=12)),
                ("date", models.DateField()),
                ("through", models.DateField(null=True)),
                ("message", models.JSONField()),
                ("ours", custody.runtime.fields.ExactField(decimal_places=8, max_digits=28, null=True)),
                ("theirs", custody.runtime.fields.ExactField(decimal_places=8, max_digits=28, null=True)),
                ("items", models.JSONField()),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("open", "Unresolved"),
                            ("cleared", "Closed itself"),
                            ("matched", "Matched by hand"),
                            ("accepted", "Accepted as it stands"),
                        ],
                        default="open",
                        max_length=12,
                    ),
                ),
                ("explanation", models.TextField(blank=True)),
                ("opened_on", models.DateField()),
                ("escalated_on", models.DateField(null=True)),
                ("closed_on", models.DateField(null=True)),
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
                    "mandate",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registry.mandate",
                    ),
                ),
                (
                    "owner",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "match",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="reconciliation.match",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Run",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("began", models.DateField()),
                ("at", models.DateTimeField(null=True)),
                ("last_arrival", models.BigIntegerField(default=0)),
                ("last_day", models.BigIntegerField(default=0)),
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
                    "mandate",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registry.mandate",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Setup",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("since", models.DateField(null=True)),
                (
                    "trades",
                    models.CharField(
                        choices=[
                            ("automatic", "Book them unless the fund gets them as plain tables"),
                            ("always", "Book them"),
                            ("never", "Only compare them"),
                        ],
                        default="automatic",
                        max_length=12,
                    ),
                ),
                (
                    "flows",
                    models.CharField(
                        choices=[
                            ("automatic", "Book them unless the fund gets them as plain tables"),
                            ("always", "Book them"),
                            ("never", "Only compare them"),
                        ],
                        default="automatic",
                        max_length=12,
                    ),
                ),
                (
                    "waived",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(max_length=24), default=list, size=None
                    ),
                ),
                ("escalate_after", models.PositiveSmallIntegerField(default=3)),
                (
                    "mandate",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="reconciliation",
                        to="registry.mandate",
                    ),
                ),
                (
                    "owner",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Advice",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("row", models.PositiveIntegerField()),
                ("superseded", models.BooleanField(default=False)),
                ("feed", models.CharField(max_length=24)),
                ("key", models.CharField(max_length=250)),
                ("account", models.CharField(blank=True, max_length=64)),
                ("date", models.DateField()),
                ("reference", models.TextField(blank=True)),
                ("subject", models.CharField(blank=True, max_length=64)),
                (
                    "quantity",
                    custody.runtime.fields.ExactField(decimal_places=8, default=Decimal("0.00"), max_digits=28),
                ),
                ("amount", custody.runtime.fields.ExactField(decimal_places=2, default=Decimal("0.00"), max_digits=20)),
                ("balance", custody.runtime.fields.ExactField(decimal_places=2, max_digits=20, null=True)),
                ("net", custody.runtime.fields.ExactField(decimal_places=2, max_digits=20, null=True)),
                ("counterparty", models.TextField(blank=True)),
                ("counterparty_account", models.TextField(blank=True)),
                ("memo", models.TextField(blank=True)),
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
                    "mandate",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registry.mandate",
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
                "indexes": [
                    models.Index(fields=["mandate", "feed", "date"], name="reconciliat_mandate_df8c9d_idx"),
                    models.Index(fields=["key"], name="reconciliat_key_6e6f99_idx"),
                ],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("superseded", False)),
                        fields=("custodian", "feed", "key"),
                        name="one_advice_a_key",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Arrival",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("feed", models.CharField(max_length=24)),
                ("account", models.CharField(blank=True, max_length=64)),
                ("first", models.DateField()),
                ("last", models.DateField()),
                ("opening", custody.runtime.fields.ExactField(decimal_places=2, max_digits=20, null=True)),
                ("closing", custody.runtime.fields.ExactField(decimal_places=2, max_digits=20, null=True)),
                ("is_withdrawn", models.BooleanField(default=False)),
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
                    "file",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="intake.sourcefile"
                    ),
                ),
                (
                    "mandate",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registry.mandate",
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(fields=["mandate", "feed"], name="reconciliat_mandate_b55905_idx"),
                    models.Index(fields=["custodian", "account"], name="reconciliat_custodi_7888d9_idx"),
                ],
            },
        ),
        migrations.AddIndex(
            model_name="match",
            index=models.Index(fields=["mandate", "feed", "last"], name="reconciliat_mandate_79b2d1_idx"),
        ),
        migrations.AddIndex(
            model_name="match",
            index=django.contrib.postgres.indexes.GinIndex(fields=["theirs"], name="matches_of_an_advice"),
        ),
        migrations.AddIndex(
            model_name="break",
            index=models.Index(fields=["mandate", "status"], name="reconciliat_mandate_148d8a_idx"),
        ),
        migrations.AddConstraint(
            model_name="break",
            constraint=models.UniqueConstraint(
                condition=models.Q(("status", "open")),
                fields=("custodian", "mandate", "feed", "key"),
                name="one_open_break_a_key",
                nulls_distinct=False,
            ),
        ),
        migrations.AddConstraint(
            model_name="run",
            constraint=models.UniqueConstraint(
                fields=("custodian", "mandate"), name="one_run_a_party", nulls_distinct=False
            ),
        ),
    ]
