"""The archive fails while the last day's files are being loaded, and is then put right."""

import os
import resource
from pathlib import Path

from custody.audit.anchors import is_anchor
from custody.runtime import home
from faults import expect, workload
from faults.bucket import bucket
from faults.lab import CLOSED, FINAL, Lab, files_loaded
from faults.processes import prctl
from funds.archive.models import StoredFile

_REFUSAL = "The archive cannot be used"
#: More than a day's prices or trades take, and less than a valuation table.
_ROOM = 4096
_PR_CAPBSET_DROP, _CAP_DAC_OVERRIDE = 24, 1


def full(lab: Lab) -> str:
    """Under RLIMIT_FSIZE a write stores what fits and then fails, as on a full disk, for root as for anyone."""

    def confine() -> None:
        resource.setrlimit(resource.RLIMIT_FSIZE, (_ROOM, _ROOM))

    with lab.at(CLOSED):
        lab.custody("load", lab.late, confine=confine, PYTHONDONTWRITEBYTECODE="1").ends(1, _REFUSAL)
        loaded = files_loaded() - lab.files
        expect(loaded, "not even the small files were loaded")
        kept = {str(path.relative_to(lab.home / "archive")) for path in _files(lab.home / "archive")}
        strays = kept - set(StoredFile.objects.values_list("location", flat=True))
        expect(all(map(is_anchor, strays)), f"a half-written file was left: {strays}")
        lab.load(lab.late).ends()
        _finish(lab)
    return f"refused after {loaded} files, with nothing half written"


def read_only(lab: Lab) -> str:
    """The files come through the watched folder, where they must stay until the archive takes them."""

    def confine() -> None:
        """Root heeds a folder's mode only without this capability."""
        if os.geteuid() == 0 and prctl(_PR_CAPBSET_DROP, _CAP_DAC_OVERRIDE, 0, 0, 0):
            raise PermissionError("CAP_DAC_OVERRIDE cannot be dropped")

    with lab.at(CLOSED):
        waiting = _files(inbox := lab.deliver(lab.late).path)
        # Such a root could not enter the database's own folders either, so it is led straight to the socket.
        (sockets := home.socket_folder("postgres")).chmod(0o710)
        address = f"postgres://postgres@/{sockets}/custody"
        folders = [folder for folder, _, _ in os.walk(lab.home / "archive")]
        try:
            for folder in folders:
                Path(folder).chmod(0o500)
            lab.custody("inbox", confine=confine, DATABASE_URL=address).ends(1, _REFUSAL)
        finally:
            for folder in folders:
                Path(folder).chmod(0o700)
        expect(files_loaded() == lab.files, "a file was loaded without being archived")
        expect(_files(inbox) == waiting, "good files were set aside as refused")
        lab.custody("inbox").ends()
        _finish(lab)
    return f"refused, and {len(waiting)} files waited in the watched folder"


def silent_bucket(lab: Lab) -> str:
    """An upload is stored and never answered. Later a download stops half-way."""
    with lab.at(CLOSED), bucket(lab.home / "archive") as server:
        patient, impatient = server.url, f"{server.url}&timeout=2"
        server.answers = answered = lab.random.randint(1, len(_files(lab.late)) - 2)
        lab.custody("load", lab.late, CUSTODY_ARCHIVE_URL=impatient).ends(1, f"{_REFUSAL}: Read timeout")
        expect(files_loaded() - lab.files == answered, "what was loaded is not what the bucket answered for")
        tries = [key for key in server.silences if not is_anchor(key)]
        expect(len(set(tries)) == 1, f"the load did not stop at the first silence: {tries}")
        server.answers = None
        lab.custody("load", lab.late, CUSTODY_ARCHIVE_URL=patient).ends()
        server.stalls_downloads = True  # the day-end reads the managers' tables back
        close = lab.custody(
            "close", f"--through={workload.LAST}", f"--fund={workload.FUNDS[0].code}", CUSTODY_ARCHIVE_URL=impatient
        )
        close.ends(1, _REFUSAL)
        server.stalls_downloads = False
        _finish(lab, CUSTODY_ARCHIVE_URL=patient)
    return f"an upload was given up after {answered} files and {len(tries)} tries, and so was a download"


def _files(folder: Path) -> set[Path]:
    return {path for path in folder.rglob("*") if path.is_file()}


def _finish(lab: Lab, **environment: str) -> None:
    lab.custody("close", f"--through={workload.LAST}", confine=None, **environment).ends()
    lab.check(FINAL, **environment)
