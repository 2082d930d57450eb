from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("books", "0003_payments"),
    ]

    operations = [
        migrations.AddField(
            model_name="placement",
            name="is_withdrawable",
            field=models.BooleanField(db_default=False, default=False),
        ),
        migrations.AddField(
            model_name="placement",
            name="settlement_method",
            field=models.CharField(blank=True, db_default="", max_length=24),
        ),
        migrations.AddField(
            model_name="trade",
            name="settlement_method",
            field=models.CharField(blank=True, db_default="", max_length=24),
        ),
    ]
