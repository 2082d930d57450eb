"""Keep a furnished home as a release stored it, for `tests/test_upgrade.py`. Run it once for each release.

    python scripts/freeze_release.py COMMIT NAME

It writes `tests/releases/NAME.tar.xz`: the database, the archive, the home's throwaway keys, and its answers.
"""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

RELEASES = Path(__file__).parents[1] / "tests" / "releases"


def anonymous(member: tarfile.TarInfo) -> tarfile.TarInfo:
    member.uid, member.gid, member.uname, member.gname = 0, 0, "", ""
    return member


def main(commit: str, name: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        code, home = Path(folder, "code"), Path(folder, "home")
        source = subprocess.run(["git", "archive", commit], check=True, stdout=subprocess.PIPE).stdout
        with tarfile.open(fileobj=io.BytesIO(source)) as tree:
            tree.extractall(code, filter="data")
        environment = os.environ | {"PYTHONPATH": str(code)}
        subprocess.run([sys.executable, RELEASES / "homes.py", "make", home], check=True, cwd=code, env=environment)
        with tarfile.open(RELEASES / f"{name}.tar.xz", "w:xz") as frozen:
            for part in ("database.sql", "witness.json", "archive", "keys"):
                frozen.add(home / part, part, filter=anonymous)


if __name__ == "__main__":
    main(*sys.argv[1:])
