"""Every change to a custodian's market data gives it a new edition, which no earlier one ever had."""

import django.db.models.deletion
from django.db import migrations, models

from custody.runtime.guards import trigger

FUNCTION = """
CREATE FUNCTION market_new_edition() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO market_edition (custodian_id, mark)
    SELECT custodian_id, gen_random_uuid() FROM changed GROUP BY custodian_id
    ON CONFLICT (custodian_id) DO UPDATE SET mark = excluded.mark;
    RETURN NULL;
END $$
"""
FIRST = "INSERT INTO market_edition SELECT id, gen_random_uuid() FROM access_organisation WHERE side = 'custodian'"
TABLES = ("security", "fact", "price", "corporateaction", "exchangerate")


class Migration(migrations.Migration):
    dependencies = [("access", "0001_initial"), ("market", "0005_valuation_measures")]

    operations = [
        migrations.CreateModel(
            name="Edition",
            fields=[
                (
                    "custodian",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="access.organisation",
                    ),
                ),
                ("mark", models.UUIDField()),
            ],
        ),
        migrations.RunSQL(FUNCTION, "DROP FUNCTION market_new_edition"),
        *(
            trigger(
                f"market_{table}",
                f"edition_on_{event.lower()}",
                f"AFTER {event} ON {{table}} REFERENCING NEW TABLE AS changed "
                "FOR EACH STATEMENT EXECUTE FUNCTION market_new_edition()",
            )
            for table in TABLES
            for event in ("INSERT", "UPDATE")
        ),
        migrations.RunSQL([FIRST, "SET CONSTRAINTS ALL IMMEDIATE"], migrations.RunSQL.noop),
    ]
