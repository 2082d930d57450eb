"""The `custody` command: Django's commands and ours, with the database started and migrated around them."""

import io
import json
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import NoReturn

import django
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line, get_commands
from django.db import OperationalError, connections

from custody.core.messages import Refusal
from custody.runtime import home, schema, servers

USAGE = """usage: custody COMMAND [options]

  serve      run the portal, a worker and the scheduler
  demo       build the demonstration in an empty home, then serve
  inspect    say what a file is, what it holds and what is wrong with it
  fund add   take on a fund that is already running
  load       load files, or all in a folder
  close      declare the input complete and run the day-end
  show       print a fund's NAVs or a day's review
  report     write a draft PDF
  export     write a fund's whole record, with a manifest of hashes
  verify     prove the books, the audit trail and the archive intact
  backup     write one consistent copy of the database, the archive and the keys
  restore    restore a backup into an empty home
  keys       list, rotate or retire keys
  anchor     write the heads of the audit chains outside the database now

`custody COMMAND --help` explains one. `custody help` lists Django's commands too."""

_WITHOUT_DATABASE = {"inspect", "help", "check"}
_MANAGES_SCHEMA = {"migrate", "makemigrations", "showmigrations", "sqlmigrate", "restore"}
_LEAVES_THE_ANCHOR = _MANAGES_SCHEMA | {"verify", "show", "anchor"}


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and stream.encoding.lower() in ("ascii", "ansi_x3.4-1968"):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")  # names are Chinese in any locale
    arguments = sys.argv[1:]
    if not arguments or arguments[0] in ("-h", "--help"):
        _leave(USAGE, 0 if arguments else 2)
    os.environ["DJANGO_SETTINGS_MODULE"] = "custody.settings"
    # A command may run with no broker. The jobs that it asks for are rows, which the next sweep finds.
    os.environ["CUSTODY_PUBLISH_JOBS"] = "false"
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(143))
    try:
        _run(arguments)
    except Refusal as refusal:
        _refuse(str(refusal))
    except OperationalError as error:
        _refuse(f"The database cannot be used: {error}")
    except ImproperlyConfigured as error:
        _refuse(f"The settings cannot be used: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
    except BrokenPipeError:
        os._exit(1)


def _run(arguments: list[str]) -> None:
    command = arguments[0]
    standalone = command in _WITHOUT_DATABASE or not {"-h", "--help"}.isdisjoint(arguments)
    if not standalone:
        home.prepare()
    django.setup()
    if command != "help" and command not in get_commands():
        _leave(f"There is no command “{command}”.\n\n{USAGE}", 2)
    if standalone:
        execute_from_command_line(["custody", *arguments])
        return
    if command != "restore" and home.restore_note().exists():
        _refuse("A restore into this home has not finished. Run custody restore again with the same file.")
    with _database():
        if command not in _MANAGES_SCHEMA:
            schema.migrate()
        with nullcontext() if command in _LEAVES_THE_ANCHOR else _anchored():
            execute_from_command_line(["custody", *arguments])


@contextmanager
def _anchored() -> Iterator[None]:
    from custody.runtime.commands import anchor_work  # it needs Django set up

    try:
        yield
    except SystemExit as leaving:
        if leaving.code == 1:  # some of the work may have been done
            anchor_work()
        raise
    anchor_work()


@contextmanager
def _database() -> Iterator[None]:
    with servers.database():
        try:
            yield
        finally:
            connections.close_all()
            servers.stop_abandoned_broker()


def _refuse(text: str) -> NoReturn:
    """For what goes wrong around a command, in the shape of a command's own refusal."""
    if "--json" in sys.argv:
        problem = {"row": None, "column": None, "message": text, "file": None}
        sys.stdout.write(json.dumps({"problems": [problem]}, ensure_ascii=False, indent=1) + "\n")
    _leave(text, 1)


def _leave(text: str, status: int) -> NoReturn:
    (sys.stderr if status else sys.stdout).write(text + "\n")
    sys.exit(status)
