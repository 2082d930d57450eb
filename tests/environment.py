"""A pytest plugin, loaded before Django: each test process gets a home of its own and the embedded database."""

import os
import shutil
import tempfile
from contextlib import ExitStack

HOME = tempfile.mkdtemp(prefix="custody-test-")
os.environ.pop("CUSTODY_ARCHIVE_URL", None)
os.environ.update(
    CUSTODY_HOME=HOME,
    CUSTODY_PUBLISH_JOBS="false",
    CUSTODY_HTTPS="false",
    # Tests stop the clock, and count queries that a session's note of its last use would add to.
    CUSTODY_REQUESTS_A_MINUTE="1000000",
    CUSTODY_IDLE_MINUTES="600",
    DJANGO_SETTINGS_MODULE="custody.settings",
    AWS_EC2_METADATA_DISABLED="true",
    LC_ALL="C.UTF-8",
)

from custody.runtime import home, servers  # noqa: E402

home.prepare()
_servers = ExitStack()


def start_database():
    _servers.enter_context(servers.database())


def pytest_unconfigure():
    _servers.close()
    shutil.rmtree(HOME, ignore_errors=True)
