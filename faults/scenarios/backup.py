"""A backup is taken while days close and files are loaded. Then the home is lost."""

import os
import shutil
import signal

from django.db import transaction

from faults import expect, sessions, workload
from faults.lab import FINAL, LOADED, POLL, Lab, days_closed, files_loaded
from funds.registry import services as registry


def restored(lab: Lab) -> str:
    """The close is kept from ending until the backup has begun to copy, and the backup is held there a while."""
    file = lab.folder / "backup.tar"
    with lab.at(LOADED):
        with transaction.atomic():
            registry.lock_fund(workload.main_books()[-1].mandate)
            close = lab.close()
            lab.moment(days_closed, lab.days // 4, lab.days, close)
            backup = lab.custody("backup", file)
            lab.until("the backup's first table", lambda: sessions.is_copying(backup), backup, poll=POLL)
            os.kill(backup.pid, signal.SIGSTOP)
        try:
            late = lab.load(lab.late)
            for each in (close, late):
                each.ends()
            expect(not file.exists(), "the backup was over before the work")
        finally:
            os.kill(backup.pid, signal.SIGCONT)
        backup.ends()
        loaded = files_loaded() - lab.files
    shutil.rmtree(lab.home)
    with lab.processes():
        lab.custody("restore", file).ends()
    with lab.running():
        expect(0 < (days := days_closed()) < lab.days, f"the backup is not from mid-close: it has {days} days")
        expect(files_loaded() == lab.files, "the backup has files that were loaded after it began")
        lab.load(lab.late).ends()
        lab.close(workload.LAST).ends()
        lab.check(FINAL)
    return f"it has {days} of {lab.days} days; the rest were closed, and {loaded} files loaded, while it was written"
