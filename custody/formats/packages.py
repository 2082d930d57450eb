"""The zip archive around a workbook or a Word file."""

from zipfile import ZipFile

from custody.core.messages import msg
from custody.formats import limits


def check_package(package: ZipFile, most_unpacked: int) -> None:
    """By the sizes that it states. One that lies fails its checksum, or meets the cap on the reader's memory."""
    members = package.infolist()
    if len(members) > limits.MOST_MEMBERS:
        raise limits.TooLarge(msg("The file has more than {count} parts.", count=f"{limits.MOST_MEMBERS:,}"))
    if sum(member.file_size for member in members) > most_unpacked:
        raise limits.TooLarge(msg("The file unpacks to more than {size} MB.", size=most_unpacked >> 20))
