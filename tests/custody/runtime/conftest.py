import shutil

import pytest

from custody.runtime import home
from tests.funds.archive.conftest import s3  # noqa: F401


@pytest.fixture
def own_home(tmp_path, monkeypatch):
    """With a copy of the keys, which the test may replace."""
    shutil.copytree(home.keys_folder(), tmp_path / "home/keys")
    monkeypatch.setenv("CUSTODY_HOME", str(tmp_path / "home"))
