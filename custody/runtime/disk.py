import os
from pathlib import Path


def sync(*paths: Path) -> None:
    """Returns once these files, or these folders' lists of names, would outlast a power cut."""
    for path in paths:
        descriptor = os.open(path, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
