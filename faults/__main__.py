"""python -m faults [--seed N] [--kills N] [--keep] [SCENARIO...]"""

import argparse
import os
import secrets
import shutil
import signal
import sys
import tempfile
import time
import traceback
from collections.abc import Callable
from pathlib import Path

import django

from faults import Failure

NAMES = (
    "control", "backup", "delivered-twice", "two-schedulers", "two-closes", "mail-down", "archive-full",
    "archive-read-only", "bucket-timeout", "database-restart", "broker-restart",
    "kill-inbox", "kill-worker", "kill-load", "kill-close",
)  # fmt: skip


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m faults", description="See docs/faults.md.")
    parser.add_argument("scenarios", nargs="*", metavar="SCENARIO", help=f"by default all: {', '.join(NAMES)}")
    parser.add_argument("--seed", type=int, default=secrets.randbelow(10**6), help="of the moments; by default random")
    parser.add_argument("--kills", type=int, default=100, help="shared among the kill scenarios that are run")
    parser.add_argument("--keep", action="store_true", help="keep the folder with the logs, as after a failure")
    options = parser.parse_args()
    names = list(dict.fromkeys(options.scenarios or NAMES))
    if unknown := [name for name in names if name not in NAMES]:
        parser.error(f"there is no scenario {unknown[0]}")
    killing = [name for name in names if name.startswith("kill-")]
    if options.kills < len(killing):
        parser.error("--kills must leave at least one for each kill scenario")
    if sys.platform != "linux":
        parser.error("the scenarios need Linux")

    signal.signal(signal.SIGTERM, lambda *_: sys.exit(143))
    folder = Path(tempfile.mkdtemp(prefix="custody-faults-", dir="/tmp")).resolve()  # short enough for the sockets
    _isolate(folder)
    print(f"seed {options.seed}, in {folder}", flush=True)
    kills = {name: len(range(place, options.kills, len(killing))) for place, name in enumerate(killing)}
    failed = _run(folder, names, options.seed, kills)
    if failed:
        print(f"{failed} of {len(names)} failed. The logs are in {folder / 'logs'}.")
    elif not options.keep:
        shutil.rmtree(folder)
    return 1 if failed else 0


def _isolate(folder: Path) -> None:
    """Whatever the caller's environment names, only the servers in this folder are used."""
    for name in list(os.environ):
        if name.startswith(("CUSTODY_", "AWS_", "CELERY_", "PG")) or name.lower().endswith("_proxy"):
            del os.environ[name]
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each of some hundred processes would compile the product
    os.environ.update(
        CUSTODY_HOME=str(folder / "home"),
        CUSTODY_PUBLISH_JOBS="false",
        CUSTODY_DAYEND_SECONDS="3600",  # or the schedule would make up for a job that was lost
        DATABASE_URL="",
        REDIS_URL="",
        DJANGO_SETTINGS_MODULE="custody.settings",
        AWS_ACCESS_KEY_ID="dummy",
        AWS_SECRET_ACCESS_KEY="dummy",
        AWS_CONFIG_FILE=os.devnull,
        AWS_SHARED_CREDENTIALS_FILE=os.devnull,
        AWS_EC2_METADATA_DISABLED="true",
        LC_ALL="C.UTF-8",
    )


def _run(folder: Path, names: list[str], seed: int, kills: dict[str, int]) -> int:
    from custody.runtime import home

    home.prepare()
    django.setup()
    from faults.lab import Lab
    from faults.scenarios import SCENARIOS

    lab, failed = Lab(folder), 0
    if not _report("undisturbed", lab.prepare):
        return len(names)
    for name in names:
        lab.begin(name, seed, kills.get(name, 0))
        failed += not _report(name, lambda: SCENARIOS[name](lab))  # noqa: B023
    return failed


def _report(name: str, play: Callable[[], str]) -> bool:
    began = time.monotonic()
    try:
        passed, said = True, play()
    except Failure as failure:
        passed, said = False, str(failure)
    except Exception:
        passed, said = False, traceback.format_exc()
    print(f"{'ok' if passed else 'FAILED':6} {name:18} {time.monotonic() - began:4.0f} s  {said}", flush=True)
    return passed


if __name__ == "__main__":
    sys.exit(main())
