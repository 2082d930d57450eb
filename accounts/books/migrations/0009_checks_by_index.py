"""A connection keeps a trigger's plans. One made while a table was small would go on to read all of it for each entry."""

from django.db import migrations

CHECKS = ("books_check_entries", "books_check_lines", "books_check_sources")


class Migration(migrations.Migration):
    dependencies = [("books", "0008_indexes_for_long_histories")]

    operations = [
        migrations.RunSQL(f"ALTER FUNCTION {name} SET enable_seqscan = off", f"ALTER FUNCTION {name} RESET ALL")
        for name in CHECKS
    ]
