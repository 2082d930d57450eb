"""What our management commands share: `--json`, refusals, language and argument types."""

import json
import os
import sys
from argparse import ArgumentTypeError
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any, TypeVar

from django.conf import settings
from django.core.management import BaseCommand, CommandParser
from django.db import Error as DatabaseError
from django.utils import translation
from rich.console import Console
from rich.table import Table
from rich.text import Text

from custody.audit import anchors
from custody.core.digests import jsonable
from custody.core.messages import Problem, Refusal, msg
from custody.formats.cells import as_date

T = TypeVar("T")
_MOST_PROBLEMS = 100


def _operators_language() -> translation.override:
    locale = os.environ.get("LC_ALL") or os.environ.get("LANG", "")
    return translation.override("zh-hans" if locale.startswith("zh") else "en")


def anchor_work() -> None:
    """At a command's end. Its work is done and stays done, so a failure here is a warning."""
    with _operators_language():
        try:
            problems = anchors.advance().problems
        except (Refusal, DatabaseError) as error:
            problems = [msg("The audit trail was not anchored: {cause}", cause=error)]
        sys.stderr.writelines(f"{problem}\n" for problem in problems[:_MOST_PROBLEMS])


class CustodyCommand(BaseCommand):
    """A refusal goes to standard error and exits 1. With `--json`, standard output holds one value and no more."""

    requires_system_checks: list[str] = []
    suppressed_base_arguments = {
        "--version", "--verbosity", "--settings", "--pythonpath", "--traceback", "--no-color", "--force-color",
    }  # fmt: skip

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> CommandParser:
        parser = super().create_parser(prog_name, subcommand, **kwargs)
        parser.add_argument("--json", action="store_true", help="print one JSON value")
        return parser

    def run_from_argv(self, argv: list[str]) -> None:
        with _operators_language():  # a wrong argument is reported before `execute`
            super().run_from_argv(argv)

    def execute(self, *args: Any, **options: Any) -> None:
        self.as_json, self.answered = options["json"], False
        with _operators_language():
            try:
                super().execute(*args, **options)
            except Refusal as refusal:
                self._refuse(refusal.problems)

    def _refuse(self, problems: list[Problem]) -> None:
        for problem in problems[:_MOST_PROBLEMS]:
            self.warn(problem)
        if len(problems) > _MOST_PROBLEMS:
            self.warn(msg("… and {count} more.", count=len(problems) - _MOST_PROBLEMS))
        if not self.answered:
            self.answer({"problems": [problem.rendered() | {"file": problem.file} for problem in problems]})
        sys.exit(1)

    def answer(self, value: object) -> None:
        """For programs."""
        self.answered = True
        if self.as_json:
            self.stdout.write(json.dumps(jsonable(value), ensure_ascii=False, indent=1))

    def say(self, text: object) -> None:
        """For people."""
        if not self.as_json:
            self.stdout.write(str(text))
            self.stdout.flush()

    def warn(self, text: object) -> None:
        self.stderr.write(str(text))

    def tabulate(self, headings: Sequence[object], rows: Iterable[Sequence[object]]) -> None:
        if self.as_json or not (rows := list(rows)):
            return
        table = Table(box=None)
        for index, heading in enumerate(headings):
            numeric = any(isinstance(row[index], Decimal) for row in rows)
            table.add_column(str(heading), justify="right" if numeric else "left")
        for row in rows:
            table.add_row(*(Text("" if v is None else f"{v:,f}" if isinstance(v, Decimal) else str(v)) for v in row))
        console = Console(width=200)
        with console.capture() as captured:
            console.print(table)
        self.say(captured.get())


def argument(read: Callable[[str], T]) -> Callable[[str], T]:
    """An argument's type, from a reader. What it refuses is a wrong call."""

    def convert(text: str) -> T:
        try:
            return read(text)
        except Refusal as refusal:
            raise ArgumentTypeError(str(refusal)) from None

    return convert


day = argument(as_date)


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(settings.LARGEST_FILE + 1)
    except OSError as error:
        raise Refusal(msg("The file cannot be read: {cause}", cause=error.strerror)).in_file(str(path)) from None
    if len(content) > settings.LARGEST_FILE:
        raise Refusal(msg("The file is larger than {size} MB.", size=settings.LARGEST_FILE >> 20)).in_file(str(path))
    return content
