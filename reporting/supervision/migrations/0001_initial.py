import django.db.models.deletion
from django.db import migrations, models

import custody.runtime.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("access", "0002_guards"),
        ("archive", "0003_unfiled"),
        ("registry", "0002_guards"),
    ]

    operations = [
        migrations.CreateModel(
            name="Case",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "raised_by",
                    models.CharField(
                        choices=[("custodian", "Custodian"), ("manager", "Manager")], default="custodian", max_length=12
                    ),
                ),
                ("source", models.CharField(max_length=24)),
                ("test", models.CharField(blank=True, max_length=16)),
                ("key", models.CharField(max_length=300)),
                ("is_incident", models.BooleanField()),
                ("limit", models.CharField(blank=True, max_length=12)),
                ("item", models.CharField(blank=True, max_length=200)),
                ("message", models.JSONField()),
                ("clause", models.TextField(blank=True)),
                ("subject", models.TextField(blank=True)),
                ("link", models.CharField(blank=True, max_length=200)),
                ("opened", models.DateField()),
                ("active_on", models.DateField(null=True)),
                ("cure_by", models.DateField(null=True)),
                ("seen_on", models.DateField()),
                ("cured_on", models.DateField(null=True)),
                ("first", models.JSONField(default=dict)),
                ("latest", models.JSONField(default=dict)),
                ("is_withdrawn", models.BooleanField(default=False)),
                ("corrections", models.JSONField(default=list)),
                ("noticed_on", models.DateField(null=True)),
                ("correct_by", models.DateField(null=True)),
                ("reply_by", models.DateField(null=True)),
                ("replied_on", models.DateField(null=True)),
                ("reported_on", models.DateField(null=True)),
                ("closed_on", models.DateField(null=True)),
                ("conclusion", models.TextField(blank=True)),
                (
                    "manager",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="registry.mandate"
                    ),
                ),
                (
                    "mandate",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="cases", to="registry.mandate"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Complaint",
            fields=[],
            options={
                "proxy": True,
                "indexes": [],
                "constraints": [],
            },
            bases=("supervision.case",),
        ),
        migrations.CreateModel(
            name="Consent",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("kind", models.CharField(max_length=24)),
                (
                    "status",
                    models.CharField(
                        choices=[("sent", "Awaiting an answer"), ("accepted", "Confirmed"), ("refused", "Declined")],
                        default="sent",
                        max_length=8,
                    ),
                ),
                ("note", models.TextField(blank=True)),
                ("sent_on", models.DateField()),
                ("first", models.DateField()),
                ("answered_on", models.DateField(null=True)),
                ("answer", models.TextField(blank=True)),
                ("in_force_from", models.DateField(null=True)),
                ("subject", models.CharField(max_length=200)),
                ("amount", custody.runtime.fields.ExactField(decimal_places=2, max_digits=20)),
                ("last", models.DateField()),
                (
                    "document",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="archive.document"
                    ),
                ),
                (
                    "manager",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="registry.mandate"
                    ),
                ),
                (
                    "mandate",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="%(class)ss", to="registry.mandate"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Letter",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("notice", "Written notice"),
                            ("reply", "Reply"),
                            ("report", "Report to the regulator"),
                        ],
                        max_length=8,
                    ),
                ),
                ("number", models.CharField(max_length=40, unique=True)),
                ("text", models.TextField()),
                ("issued_on", models.DateField()),
                (
                    "approval",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="access.approval"
                    ),
                ),
                (
                    "case",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="letters", to="supervision.case"
                    ),
                ),
                (
                    "document",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="archive.document"
                    ),
                ),
                (
                    "enclosure",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="archive.document"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="NameList",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("kind", models.CharField(max_length=24)),
                (
                    "status",
                    models.CharField(
                        choices=[("sent", "Awaiting an answer"), ("accepted", "Confirmed"), ("refused", "Declined")],
                        default="sent",
                        max_length=8,
                    ),
                ),
                ("note", models.TextField(blank=True)),
                ("sent_on", models.DateField()),
                ("first", models.DateField()),
                ("answered_on", models.DateField(null=True)),
                ("answer", models.TextField(blank=True)),
                ("in_force_from", models.DateField(null=True)),
                ("side", models.CharField(choices=[("custodian", "Custodian"), ("manager", "Manager")], max_length=12)),
                ("entries", models.JSONField()),
                (
                    "document",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="archive.document"
                    ),
                ),
                (
                    "manager",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="registry.mandate"
                    ),
                ),
                (
                    "mandate",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="%(class)ss", to="registry.mandate"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Assessment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("date", models.DateField()),
                ("across", models.CharField(max_length=8)),
                ("results", models.JSONField(default=dict)),
                ("positions", models.JSONField(default=dict)),
                ("counts", models.JSONField(default=dict)),
                ("findings", models.JSONField(null=True)),
                ("is_stale", models.BooleanField(default=True)),
                ("is_traced", models.BooleanField(default=True)),
                (
                    "manager",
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
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="assessments",
                        to="registry.mandate",
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(
                        condition=models.Q(("is_stale", True)), fields=["manager", "date"], name="stale_assessments"
                    ),
                    models.Index(
                        condition=models.Q(("is_traced", False)), fields=["mandate"], name="untraced_assessments"
                    ),
                ],
                "constraints": [
                    models.UniqueConstraint(fields=("mandate", "across", "date"), name="one_assessment_a_day")
                ],
            },
        ),
        migrations.CreateModel(
            name="Attestation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("period_end", models.DateField()),
                ("kept", models.JSONField()),
                ("note", models.TextField()),
                ("attested_on", models.DateField()),
                (
                    "approval",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="access.approval"
                    ),
                ),
                (
                    "mandate",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="attestations", to="registry.mandate"
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("mandate", "period_end"), name="one_attestation_a_period")
                ],
            },
        ),
    ]
