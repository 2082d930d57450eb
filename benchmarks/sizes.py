"""What the tables and the archive hold, in rows and bytes."""

from pathlib import Path

from django.conf import settings
from django.db import connection

Sizes = dict[str, tuple[int, int]]
_LEAST_SHOWN = 0.01


def now() -> Sizes:
    """A table's bytes include its indexes."""
    found = {}
    with connection.cursor() as cursor:
        for table in connection.introspection.table_names():
            cursor.execute(f"SELECT count(*), pg_total_relation_size(%s) FROM {table}", [table])
            found[table] = cursor.fetchone()
    files = [path.stat().st_size for path in Path(settings.ARCHIVE_URL).rglob("*") if path.is_file()]
    return found | {"archive": (len(files), sum(files))}


def since(before: Sizes) -> Sizes:
    """What has been added. Tables with less than a hundredth of the bytes are added up."""
    added = {name: (rows - before[name][0], size - before[name][1]) for name, (rows, size) in now().items()}
    least = _LEAST_SHOWN * sum(size for _, size in added.values())
    small = [each for each in added.values() if each[1] < least]
    others = sum(rows for rows, _ in small), sum(size for _, size in small)
    return {name: each for name, each in added.items() if each[1] >= least} | {"others": others}
