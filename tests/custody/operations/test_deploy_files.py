"""The files in `deploy/` start the programs that `custody serve` does, with settings that exist."""

import re
import shlex
from pathlib import Path

import yaml

from custody.runtime import serving

ROOT = Path(__file__).parents[3]
DEPLOY = ROOT / "deploy"


def started_by(unit):
    text = (DEPLOY / f"systemd/custody-{unit}.service").read_text().replace("\\\n", " ")
    command = re.search(r"^ExecStart=/opt/custody/bin/(.*)", text, re.MULTILINE)[1]
    return shlex.split(re.sub(r"--hostname \S+", "", command))


def test_workers_and_the_scheduler_start_as_they_do_under_serve():
    services = yaml.safe_load((DEPLOY / "compose.yaml").read_text())["services"]
    assert started_by("worker@") == shlex.split(services["worker"]["command"]) == serving.WORKER
    assert started_by("scheduler") == shlex.split(services["scheduler"]["command"]) == serving.SCHEDULER


def test_every_variable_that_is_set_is_read():
    def named(files):
        return {name for file in files for name in re.findall(r"CUSTODY_[A-Z_]+", file.read_text())}

    given = named([DEPLOY / "compose.yaml", DEPLOY / "Dockerfile", DEPLOY / "custody.env.example"])
    assert given
    assert given <= named([*(ROOT / "custody/settings").glob("*.py"), ROOT / "custody/runtime/home.py"])
