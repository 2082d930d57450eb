"""Lines and entries have their references checked once for a statement, and no longer once for each row.

`books_check_entries` and `books_check_lines` already refuse a missing posting, entry or book, and none of these tables
nor that of source files ever loses a row.
"""

import django.db.models.deletion
from django.db import migrations, models

from custody.runtime.guards import trigger

FUNCTION = """
CREATE FUNCTION books_check_sources() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF EXISTS (
        SELECT FROM (SELECT DISTINCT source_id FROM added WHERE source_id IS NOT NULL) AS named
        WHERE (SELECT true FROM intake_sourcefile WHERE id = source_id) IS NULL
    ) THEN
        PERFORM books_refuse('a line names no file');
    END IF;
    RETURN NULL;
END $$
"""


def unchecked(model: str, name: str, to: str, related_name: str, **options: bool) -> migrations.AlterField:
    field = models.ForeignKey(
        to, django.db.models.deletion.PROTECT, related_name=related_name, db_constraint=False, **options
    )
    return migrations.AlterField(model, name, field)


class Migration(migrations.Migration):
    dependencies = [("books", "0006_valuation_measures"), ("intake", "0002_guards")]

    operations = [
        migrations.RunSQL(FUNCTION, "DROP FUNCTION books_check_sources"),
        trigger(
            "books_line",
            "known_source",
            "AFTER INSERT ON {table} REFERENCING NEW TABLE AS added "
            "FOR EACH STATEMENT EXECUTE FUNCTION books_check_sources()",
        ),
        unchecked("entry", "posting", "books.posting", "entries"),
        unchecked("line", "entry", "books.entry", "lines"),
        unchecked("line", "book", "books.book", "lines", db_index=False),
        unchecked("line", "source", "intake.sourcefile", "+", db_index=False, null=True),
        migrations.AddIndex("day", models.Index(fields=["book", "date"], name="days_with_reopened")),
    ]
