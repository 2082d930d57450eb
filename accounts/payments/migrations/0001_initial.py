import django.contrib.postgres.fields
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import custody.runtime.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("access", "0002_guards"),
        ("archive", "0003_unfiled"),
        ("opening", "0002_guards"),
        ("registry", "0002_guards"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Authorisation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("reference", models.CharField(max_length=64)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("sent", "Awaiting confirmation"),
                            ("confirmed", "Confirmed"),
                            ("rejected", "Sent back"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        default="draft",
                        max_length=12,
                    ),
                ),
                ("stated_at", models.DateTimeField(null=True)),
                ("sent_at", models.DateTimeField(null=True)),
                ("confirmed_at", models.DateTimeField(null=True)),
                ("original_received_on", models.DateField(null=True)),
                (
                    "manager",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="access.organisation"
                    ),
                ),
                (
                    "scan",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="archive.document"
                    ),
                ),
                (
                    "seal",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="archive.document"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="DepositRecord",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("reference", models.CharField(max_length=64)),
                ("what", models.CharField(max_length=12)),
                ("day", models.DateField()),
                ("balance", custody.runtime.fields.ExactField(decimal_places=2, max_digits=20, null=True)),
                (
                    "document",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="archive.document"
                    ),
                ),
                (
                    "mandate",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="deposit_records",
                        to="registry.mandate",
                    ),
                ),
                (
                    "paper",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="opening.paper"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Instruction",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("reference", models.CharField(max_length=64)),
                ("kind", models.CharField(max_length=16)),
                ("payer_name", models.CharField(blank=True, max_length=420)),
                ("payer_account", models.CharField(blank=True, max_length=70)),
                ("payee_name", models.CharField(blank=True, max_length=420)),
                ("payee_account", models.CharField(blank=True, max_length=70)),
                ("payee_bank", models.CharField(blank=True, max_length=200)),
                ("amount", custody.runtime.fields.ExactField(decimal_places=2, max_digits=20)),
                ("amount_in_words", models.CharField(blank=True, max_length=200)),
                ("purpose", models.CharField(blank=True, max_length=200)),
                ("pay_on", models.DateField()),
                ("pay_by", models.CharField(blank=True, max_length=5)),
                ("deal", models.CharField(blank=True, max_length=16)),
                ("deal_reference", models.CharField(blank=True, max_length=64)),
                ("security", models.CharField(blank=True, max_length=24)),
                ("quantity", custody.runtime.fields.ExactField(decimal_places=2, max_digits=20, null=True)),
                ("price", custody.runtime.fields.ExactField(decimal_places=8, max_digits=20, null=True)),
                ("maturity", models.DateField(null=True)),
                ("settlement_method", models.CharField(blank=True, max_length=64)),
                ("fee", models.CharField(blank=True, max_length=16)),
                ("share_class", models.CharField(blank=True, max_length=16)),
                ("period", models.CharField(blank=True, max_length=7)),
                ("expense", models.CharField(blank=True, max_length=16)),
                (
                    "channel",
                    models.CharField(
                        choices=[
                            ("direct", "Form or API"),
                            ("batch", "The manager's batch file"),
                            ("paper", "Keyed in from paper"),
                            ("file", "A file loaded by the custodian"),
                        ],
                        max_length=8,
                    ),
                ),
                ("arrived_at", models.DateTimeField()),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("received", "Received"),
                            ("held", "On hold"),
                            ("checked", "Checked"),
                            ("approved", "Approved"),
                            ("executed", "Executed"),
                            ("confirmed", "Confirmed"),
                            ("refused", "Refused"),
                            ("cancelled", "Cancelled"),
                            ("failed", "Failed"),
                        ],
                        default="received",
                        max_length=12,
                    ),
                ),
                ("received_at", models.DateTimeField()),
                ("is_stopped", models.BooleanField(default=False)),
                ("stored_findings", models.JSONField(default=list)),
                ("stored_ties", models.JSONField(default=list)),
                ("charged_to", models.CharField(blank=True, max_length=4)),
                ("executed_on", models.DateField(null=True)),
                (
                    "approver",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "checker",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "confirmer",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "executor",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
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
                        on_delete=django.db.models.deletion.PROTECT, related_name="instructions", to="registry.mandate"
                    ),
                ),
                (
                    "notice",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="payments.authorisation",
                    ),
                ),
                (
                    "payment_file",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="archive.document"
                    ),
                ),
                (
                    "sender",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "signer",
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
            name="Payee",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "purpose",
                    models.CharField(
                        choices=[
                            ("clearing", "The registrar's clearing account"),
                            ("management", "Management fee"),
                            ("custody", "Custody fee"),
                            ("sales_service", "Sales service fee"),
                        ],
                        max_length=16,
                    ),
                ),
                ("name", models.CharField(max_length=200)),
                ("number", models.CharField(max_length=64)),
                ("bank", models.CharField(max_length=200)),
                ("effective", models.DateField()),
                (
                    "letter",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="archive.document"
                    ),
                ),
                (
                    "mandate",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="payees", to="registry.mandate"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Progress",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("received", "Received"),
                            ("held", "On hold"),
                            ("checked", "Checked"),
                            ("approved", "Approved"),
                            ("executed", "Executed"),
                            ("confirmed", "Confirmed"),
                            ("refused", "Refused"),
                            ("cancelled", "Cancelled"),
                            ("failed", "Failed"),
                        ],
                        max_length=12,
                    ),
                ),
                ("message", models.JSONField(null=True)),
                ("at", models.DateTimeField()),
                (
                    "instruction",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="progress", to="payments.instruction"
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Shortfall",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(choices=[("overdraft", "Overdraft"), ("oversale", "Oversale")], max_length=12),
                ),
                ("reference", models.CharField(max_length=100)),
                ("trade_date", models.DateField()),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("warned", "Warned"),
                            ("default", "In default"),
                            ("secured", "Collateral frozen"),
                            ("disposed", "Collateral sold"),
                            ("made_good", "Made good"),
                        ],
                        max_length=12,
                    ),
                ),
                ("amount", custody.runtime.fields.ExactField(decimal_places=2, max_digits=20)),
                ("security", models.CharField(blank=True, max_length=24)),
                ("quantity", custody.runtime.fields.ExactField(decimal_places=2, max_digits=20, null=True)),
                ("due_at", models.DateTimeField()),
                ("collateral", models.JSONField(default=dict)),
                ("ended_on", models.DateField(null=True)),
                (
                    "mandate",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="shortfalls", to="registry.mandate"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Signatory",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("may_send", models.BooleanField()),
                ("may_sign", models.BooleanField()),
                (
                    "funds",
                    django.contrib.postgres.fields.ArrayField(base_field=models.CharField(max_length=12), size=None),
                ),
                (
                    "kinds",
                    django.contrib.postgres.fields.ArrayField(base_field=models.CharField(max_length=16), size=None),
                ),
                ("limit", custody.runtime.fields.ExactField(decimal_places=2, max_digits=20, null=True)),
                (
                    "notice",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="signatories",
                        to="payments.authorisation",
                    ),
                ),
                (
                    "specimen",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="archive.document"
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Coverage",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("effective_at", models.DateTimeField(null=True)),
                (
                    "mandate",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="coverages", to="registry.mandate"
                    ),
                ),
                (
                    "notice",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="coverages",
                        to="payments.authorisation",
                    ),
                ),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("notice", "mandate"), name="one_coverage_a_fund")],
            },
        ),
        migrations.AddIndex(
            model_name="instruction",
            index=models.Index(fields=["status", "mandate"], name="payments_in_status_7867b1_idx"),
        ),
        migrations.AddIndex(
            model_name="instruction",
            index=models.Index(fields=["mandate", "pay_on"], name="payments_in_mandate_88fa3d_idx"),
        ),
        migrations.AddConstraint(
            model_name="instruction",
            constraint=models.UniqueConstraint(
                fields=("mandate", "manager", "reference"), name="one_instruction_a_reference"
            ),
        ),
        migrations.AddConstraint(
            model_name="instruction",
            constraint=models.CheckConstraint(condition=models.Q(("amount__gt", 0)), name="instruction_has_an_amount"),
        ),
        migrations.AddConstraint(
            model_name="instruction",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("status__in", ["approved", "executed", "confirmed"]), _negated=True),
                    models.Q(
                        ("approver__isnull", False),
                        ("checker__isnull", False),
                        models.Q(("checker", models.F("approver")), _negated=True),
                    ),
                    _connector="OR",
                ),
                name="approved_by_a_second_person",
            ),
        ),
        migrations.AddConstraint(
            model_name="instruction",
            constraint=models.CheckConstraint(
                condition=models.Q(("confirmer", models.F("executor")), _negated=True),
                name="confirmed_by_a_second_person",
            ),
        ),
        migrations.AddConstraint(
            model_name="shortfall",
            constraint=models.UniqueConstraint(
                condition=models.Q(("ended_on", None)),
                fields=("mandate", "kind", "reference"),
                name="one_open_shortfall",
            ),
        ),
        migrations.AddConstraint(
            model_name="signatory",
            constraint=models.UniqueConstraint(fields=("notice", "user"), name="one_signatory_a_person"),
        ),
    ]
