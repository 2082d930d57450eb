"""A home for one measurement, on the embedded database."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def new_home() -> Iterator[None]:
    """Django is set up inside it, so models are imported only there. Commands started inside share it."""
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(CUSTODY_HOME=folder, DATABASE_URL="", CUSTODY_ARCHIVE_URL="", CUSTODY_PUBLISH_JOBS="false")
        os.environ["DJANGO_SETTINGS_MODULE"] = "custody.settings"
        import django
        from django.db import connections

        from custody.runtime import home, schema, servers

        home.prepare()
        django.setup()
        with servers.database():
            schema.migrate()
            yield
            connections.close_all()
