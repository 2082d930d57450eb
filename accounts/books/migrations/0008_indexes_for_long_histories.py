from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("books", "0007_references_by_statement"),
        ("intake", "0004_handing"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="flow",
            index=models.Index(fields=["book", "confirmation_date"], name="books_flow_book_id_43b6ab_idx"),
        ),
        migrations.AddIndex(
            model_name="flow",
            index=models.Index(
                condition=models.Q(("superseded", True)), fields=["book", "reference"], name="superseded_flows"
            ),
        ),
        migrations.AddIndex(
            model_name="trade",
            index=models.Index(
                condition=models.Q(("superseded", True)), fields=["book", "reference"], name="superseded_trades"
            ),
        ),
    ]
