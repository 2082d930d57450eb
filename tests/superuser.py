"""What someone with the run of the database can do to it, inside a test's transaction."""

from django.db import connection


def past_the_guards(*statements):
    """With the triggers and foreign keys off. Gives how many rows each statement touched."""
    with connection.cursor() as cursor:
        cursor.execute("SET CONSTRAINTS ALL IMMEDIATE; SET LOCAL session_replication_role = replica")
        cursor.execute("SELECT tgrelid::regclass::text, tgname FROM pg_trigger WHERE tgenabled = 'A'")
        words = set(" ".join(statements).split())
        guards = [(table, name) for table, name in cursor.fetchall() if table in words]
        for table, name in guards:
            cursor.execute(f"ALTER TABLE {table} DISABLE TRIGGER {name}")
        touched = [cursor.execute(statement).rowcount for statement in statements]
        for table, name in guards:
            cursor.execute(f"ALTER TABLE {table} ENABLE ALWAYS TRIGGER {name}")
        cursor.execute("SET LOCAL session_replication_role = origin; SET CONSTRAINTS ALL DEFERRED")
    return touched
