"""A home for one measurement, on the embedded database."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext


@contextmanager
def new_home(kept: str | None = None) -> Iterator[None]:
    """Django is set up inside it, so models are imported only there. Commands started inside share it.

    It is removed afterwards, unless a folder is given for it.
    """
    with nullcontext(kept) if kept else tempfile.TemporaryDirectory() as folder:
        os.environ.update(dict.fromkeys(("DATABASE_URL", "REDIS_URL", "CUSTODY_ARCHIVE_URL", "CUSTODY_INBOX"), ""))
        os.environ.update(CUSTODY_HOME=folder, CUSTODY_SMTP_URL="", CUSTODY_HTTPS="false", CUSTODY_PUBLISH_JOBS="false")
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
