import django.db.models.deletion
from django.db import migrations, models

import custody.runtime.fields
from custody.runtime.guards import append_only


class Migration(migrations.Migration):
    dependencies = [
        ("books", "0002_guards"),
        ("intake", "0002_guards"),
    ]

    operations = [
        migrations.CreateModel(
            name="Payment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("date", models.DateField()),
                ("kind", models.CharField(max_length=16)),
                ("reference", models.CharField(max_length=300)),
                ("account", models.CharField(max_length=4)),
                ("detail", models.CharField(blank=True, max_length=16)),
                ("subject", models.CharField(blank=True, max_length=200)),
                ("amount", custody.runtime.fields.ExactField(decimal_places=2, max_digits=20)),
                ("is_failure", models.BooleanField(default=False)),
                ("origin", models.CharField(blank=True, max_length=40)),
            ],
        ),
        migrations.AddField(
            model_name="trade",
            name="is_confirmed",
            field=models.BooleanField(db_default=False, default=False),
        ),
        migrations.AddIndex(
            model_name="trade",
            index=models.Index(fields=["book", "settlement_date"], name="books_trade_book_id_baaaeb_idx"),
        ),
        migrations.AddField(
            model_name="payment",
            name="book",
            field=models.ForeignKey(
                db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name="payments", to="books.book"
            ),
        ),
        migrations.AddIndex(
            model_name="payment",
            index=models.Index(fields=["book", "date"], name="books_payme_book_id_48e501_idx"),
        ),
        migrations.AddIndex(
            model_name="payment",
            index=models.Index(fields=["book", "reference"], name="books_payme_book_id_d5ab83_idx"),
        ),
        *append_only("books_payment"),
    ]
