"""The database's rows, out and in again as COPY text.

A backup holds no SQL. The schema comes from the migrations that it lists, so it needs no pg_dump, moves between
PostgreSQL's major versions in both directions, and is restored with every guard that those migrations install.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from django.db import IntegrityError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from psycopg.sql import Identifier

from custody.core.messages import Message, msg

_PIECE = 8 * 2**20
_APPLIED = "django_migrations"
#: Tables that have rows where nobody has stored anything.
_NO_RECORDS = ("auth_permission", "django_content_type", "django_session", "runtime_job")
_HERE = "(SELECT oid FROM pg_namespace WHERE nspname = current_schema())"
_ENABLE = {"A": "ENABLE ALWAYS", "R": "ENABLE REPLICA", "O": "ENABLE"}

Migration = tuple[str, str]


def _run(statement: str, *parameters: Any) -> list[Any]:
    with connection.cursor() as cursor:
        cursor.execute(statement, parameters or None)
        return cursor.fetchall() if cursor.description else []


def _quoted(*names: str) -> str:
    return ", ".join(Identifier(name).as_string() for name in names)


def prepare_session() -> None:
    """For this transaction: one spelling of values, no hidden rows, and no time limit."""
    _run(
        """SET LOCAL DateStyle = ISO; SET LOCAL IntervalStyle = postgres; SET LOCAL extra_float_digits = 3;
           SET LOCAL row_security = off; SET LOCAL statement_timeout = 0; SET LOCAL lock_timeout = 0;
           SET LOCAL idle_in_transaction_session_timeout = 0;
           SELECT set_config(name, '0', true) FROM pg_settings WHERE name = 'transaction_timeout'"""
    )


def columns() -> dict[str, list[str]]:
    """Of every table but the list of applied migrations. A partitioned table counts as one."""
    return dict(
        _run(
            f"""SELECT relname::text, array_agg(attname::text ORDER BY attnum)
                FROM pg_class JOIN pg_attribute ON attrelid = pg_class.oid
                WHERE relnamespace = {_HERE} AND relkind IN ('r', 'p') AND NOT relispartition AND relname <> %s
                  AND attnum > 0 AND NOT attisdropped AND attgenerated = ''
                  AND NOT EXISTS (SELECT FROM pg_depend WHERE objid = pg_class.oid AND deptype = 'e')
                GROUP BY relname ORDER BY relname""",
            _APPLIED,
        )
    )


def description() -> dict[str, Any]:
    """For the manifest. No migration can change a table from here to the transaction's end."""
    tables = columns()
    _run(f"LOCK TABLE {_quoted(*tables)} IN ACCESS SHARE MODE")
    sequences = _run(
        """SELECT sequencename, last_value FROM pg_sequences
           WHERE schemaname = current_schema() AND last_value IS NOT NULL AND sequencename <> %s ORDER BY 1""",
        f"{_APPLIED}_id_seq",
    )
    known = MigrationLoader(None).disk_migrations.keys()
    apps = {app for app, _ in known}
    return {
        "migrations": sorted(each for each in applied() if each[0] in apps),
        "tables": tables,
        "sequences": dict(sequences),
    }


def dump(table: str, names: list[str]) -> Iterator[bytes]:
    """In pieces of whole rows."""
    piece = bytearray()
    query = f"COPY (SELECT {_quoted(*names)} FROM {_quoted(table)}) TO STDOUT"
    with connection.cursor() as cursor, cursor.copy(query) as copy:
        for row in copy:
            piece += row
            if len(piece) >= _PIECE:
                yield bytes(piece)
                piece.clear()
    if piece:
        yield bytes(piece)


def applied() -> set[Migration]:
    return set(MigrationRecorder(connection).applied_migrations())


def unknown(migrations: set[Migration]) -> set[Migration]:
    loader = MigrationLoader(None)
    replaced = {each for migration in loader.disk_migrations.values() for each in migration.replaces}
    return migrations - loader.disk_migrations.keys() - replaced


def first_in_use() -> str | None:
    """A table that shows the database not to be empty: one with records, or any at all that no migration made."""
    tables = columns()
    if not applied():
        return next(iter(tables), None)
    used = (name for name in tables if name not in _NO_RECORDS and _run(f"SELECT 1 FROM {_quoted(name)} LIMIT 1"))
    return next(used, None)


def build(migrations: set[Migration]) -> None:
    """Brings an empty database to exactly these migrations."""
    if applied() - migrations:
        _clear()
    executor = MigrationExecutor(connection)
    graph = executor.loader.graph
    plan = [
        step for step in executor.migration_plan(graph.leaf_nodes()) if (step[0].app_label, step[0].name) in migrations
    ]
    executor.migrate([], plan)


@transaction.atomic
def _clear() -> None:
    """What a later release's first command set up, and left empty."""
    _run(f"LOCK TABLE {_quoted(*columns())}")
    if first_in_use():
        return
    _run(f"DROP TABLE {_quoted(*columns(), _APPLIED)} CASCADE")
    for (function,) in _run(
        f"""SELECT oid::regprocedure::text FROM pg_proc
            WHERE pronamespace = {_HERE} AND prokind = 'f' AND pg_get_userbyid(proowner) = current_user
              AND NOT EXISTS (SELECT FROM pg_depend WHERE objid = pg_proc.oid AND deptype = 'e')"""
    ):
        _run(f"DROP FUNCTION IF EXISTS {function} CASCADE")


@contextmanager
def unguarded(damage: list[Message]) -> Iterator[None]:
    """Within one transaction, so that no other ever finds a guard off. Needs the tables' owner, and no superuser."""
    triggers = _run(
        f"""SELECT tgrelid::regclass::text, quote_ident(tgname), tgenabled::text
            FROM pg_trigger JOIN pg_class ON pg_class.oid = tgrelid
            WHERE relnamespace = {_HERE} AND NOT tgisinternal AND tgenabled <> 'D' AND tgparentid = 0"""
    )
    # A foreign key would queue a check for each row in the server's memory. Added afterwards, it is one join.
    constraints = _run(
        f"""SELECT conrelid::regclass::text, quote_ident(conname), pg_get_constraintdef(oid) FROM pg_constraint
            WHERE connamespace = {_HERE} AND conparentid = 0 AND (contype = 'f' OR NOT convalidated)"""
    )
    for table, name, _ in triggers:
        _run(f"ALTER TABLE {table} DISABLE TRIGGER {name}")
    for table, name, _ in constraints:
        _run(f"ALTER TABLE {table} DROP CONSTRAINT {name}")
    for table in columns().keys() & _NO_RECORDS:
        _run(f"DELETE FROM {_quoted(table)}")
    yield
    _run("SET CONSTRAINTS ALL IMMEDIATE")
    analyse()
    for table, name, definition in constraints:
        try:
            with transaction.atomic():
                _run(f"ALTER TABLE {table} ADD CONSTRAINT {name} {definition}")
        except IntegrityError:  # the original was damaged, which is no reason to be left with nothing
            _run(f"ALTER TABLE {table} ADD CONSTRAINT {name} {definition} NOT VALID")
            damage.append(msg("Rows of the table {table} refer to records that are missing.", table=table))
    for table, name, state in triggers:
        _run(f"ALTER TABLE {table} {_ENABLE[state]} TRIGGER {name}")


def analyse() -> None:
    _run(f"ANALYZE {_quoted(*columns())}")


def load(table: str, names: list[str], pieces: Iterable[bytes]) -> None:
    with (
        connection.wrap_database_errors,
        connection.cursor() as cursor,
        cursor.copy(f"COPY {_quoted(table)} ({_quoted(*names)}) FROM STDIN") as copy,
    ):
        for piece in pieces:
            copy.write(piece)


def set_sequences(values: dict[str, int]) -> None:
    """No number is given out twice, even one whose row was rolled back."""
    for name, value in values.items():
        _run("SELECT setval(to_regclass(%s), %s)", _quoted(name), value)
