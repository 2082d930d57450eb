import subprocess

import pytest

from custody.core.messages import Refusal
from custody.runtime import programs


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """Has nothing installed."""
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))
    monkeypatch.setattr(programs, "_DEBIAN", tmp_path / "debian")
    return tmp_path


def install(folder, version, names=("postgres", "pg_ctl")):
    folder.mkdir(parents=True)
    for name in names:
        (folder / name).write_text(f"#!/bin/sh\necho '{name} (PostgreSQL) {version}'\n")
        (folder / name).chmod(0o755)
    return folder


def data_of(machine, version):
    (machine / "PG_VERSION").write_text(f"{version}\n")
    return machine


def version_of(program):
    return subprocess.run([program, "--version"], capture_output=True, text=True, check=True).stdout


def test_a_new_home_takes_the_path_then_debians_newest_server(machine):
    install(machine / "debian/18/bin", "18.1", names=["psql"])
    install(machine / "debian/15/bin", "15.9")
    newest = install(machine / "debian/17/bin", "17.2")
    assert programs.postgres(machine) == newest
    own = install(machine / "bin", "15.9", names=["postgres", "pg_ctl", "redis-server"])
    assert (programs.postgres(machine), programs.broker()) == (own, own / "redis-server")


def test_a_machine_with_none_or_too_old_a_one_uses_the_copies(machine):
    install(machine / "bin", "14.2")
    assert "(PostgreSQL) 16." in version_of(programs.postgres(machine) / "postgres")
    assert "Valkey" in version_of(programs.broker())


def test_a_home_keeps_the_major_version_that_made_it(machine):
    install(machine / "bin", "17.2")
    older = install(machine / "debian/15/bin", "15.9")
    assert programs.postgres(data_of(machine, 15)) == older
    assert "(PostgreSQL) 16." in version_of(programs.postgres(data_of(machine, 16)) / "postgres")
    with pytest.raises(Refusal, match="18"):
        programs.postgres(data_of(machine, 18))
