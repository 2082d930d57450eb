from django.db import migrations

from custody.runtime.guards import append_only

#: The days that closed with no check of their limits. The scheduler, or the fund's next day-end, works them out.
UNCHECKED_DAYS = """
    INSERT INTO supervision_assessment
        (mandate_id, manager_id, date, across, results, positions, counts, is_stale, is_traced)
    SELECT kept.id, manager.organisation_id, day.date, 'fund', '{}', '{}', '{}', true, true
    FROM books_day day
    JOIN books_book book ON book.id = day.book_id AND book.name = 'main'
    JOIN registry_mandate kept ON kept.id = book.mandate_id
    JOIN LATERAL (
        SELECT organisation_id FROM registry_mandate
        WHERE fund_id = kept.fund_id AND side = 'manager' AND "end" >= day.date
        ORDER BY start LIMIT 1
    ) manager ON true
    WHERE day.reversal_id IS NULL
"""


class Migration(migrations.Migration):
    dependencies = [("supervision", "0001_initial"), ("books", "0004_settlement_methods"), ("runtime", "0002_guards")]

    operations = [
        *append_only("supervision_letter"),
        *append_only("supervision_attestation"),
        migrations.RunSQL(UNCHECKED_DAYS, migrations.RunSQL.noop),
    ]
