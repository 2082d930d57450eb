"""Times the loading of a holder register against a bare COPY, and measures the memory that the command takes.

    python benchmarks/register.py [--holders N] [--rounds N] [--memory-only]

The baseline is the server's own COPY, from a file, of the very rows that the load stores, into an empty table LIKE the
product's, with its indexes and constraints. The load is the service that `custody load` calls, from opening the CSV
to the commit. The command is `custody load` whole, with Python's start. Each begins on an empty table, after a
checkpoint.
"""

import argparse
import json
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from datetime import date
from pathlib import Path

from scratch import new_home

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT))
CODE, DAY = "970001", date(2024, 6, 28)


def write_register(path: Path, holders: int) -> None:
    from custody.formats.registers.id_numbers import check_digit

    chance = random.Random(1)
    names = ["".join(chance.choices("赵钱孙李周吴郑王安柏晨丹恩芳歌禾锦楷岚铭", k=3)) for _ in range(5000)]
    with path.open("w", encoding="utf-8") as file:
        file.write("基金账号,持有人名称,证件类型,证件号码,持有人类别,份额类别,持有份额\n")
        for n in range(holders):
            body = f"{990000 + n // 1000 % 10000}{1950 + n % 53}{1 + n % 12:02d}{1 + n % 28:02d}{n % 1000:03d}"
            units = f"{chance.randrange(1, 10**6)}.{n % 100:02d}"
            file.write(f"{n:012d},{names[n % 5000]},身份证,{body}{check_digit(body)},个人,{'AC'[n % 2]},{units}\n")


def sql(*statements: str) -> None:
    from django.db import connection

    with connection.cursor() as cursor:
        for statement in statements:
            cursor.execute(statement)


def timed(work: Callable[[], object]) -> float:
    """The home is the benchmark's own, so it may empty the table past the guard."""
    sql("ALTER TABLE holders_holding DISABLE TRIGGER keep_table", "TRUNCATE holders_holding, bare", "CHECKPOINT")
    started = time.perf_counter()
    work()
    return round(time.perf_counter() - started, 2)


def command(path: Path, peaks: list[int]) -> None:
    arguments = [sys.executable, ROOT / "manage.py", "load", path, "--fund", CODE, "--date", str(DAY)]
    _, status, usage = os.wait4(subprocess.Popen(arguments, stdout=subprocess.DEVNULL).pid, 0)
    if status:
        sys.exit("The load failed.")
    peaks.append(usage.ru_maxrss >> 10)


def measure(folder: Path, holders: int, rounds: int) -> dict[str, object]:
    from custody.access.actors import System
    from funds import terms
    from funds.holders import loading
    from reporting.dayend import takeon

    agreed = terms.bundled("huaan-niannianying")
    mandate, _ = takeon.take_on(System.OPERATOR, takeon.Application(agreed, CODE, date(2024, 3, 1), "样例", "甲", "乙"))
    source, rows, peaks = folder / "register.csv", folder / "rows.txt", []
    write_register(source, holders)
    sql("CREATE TABLE bare (LIKE holders_holding INCLUDING ALL)")
    result = {"holders": holders, "file_mb": source.stat().st_size >> 20}
    result |= {"command_seconds": timed(lambda: command(source, peaks)), "command_peak_mb": peaks[0]}
    if not rounds:
        return result
    sql(f"COPY holders_holding TO '{rows}'")

    def load() -> None:
        with source.open("rb") as file:
            assert loading.load(System.OPERATOR, mandate, source.name, file, DAY).snapshot.figures.holders == holders

    copies, loads = [], []
    for _ in range(rounds):
        with source.open("a") as file:
            file.write("\n")  # other bytes, so that they are loaded and archived afresh
        copies.append(timed(lambda: sql(f"COPY bare FROM '{rows}'")))
        loads.append(timed(load))
    ratio = round(statistics.median(loads) / statistics.median(copies), 2)
    return result | {"copy_seconds": copies, "load_seconds": loads, "ratio": ratio}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--holders", type=int, default=1_000_000)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--memory-only", action="store_true", help="run the command once, and nothing else")
    options = parser.parse_args()
    with new_home(), tempfile.TemporaryDirectory() as files:
        Path(files).chmod(0o1733)  # the database server may run as another user
        print(json.dumps(measure(Path(files), options.holders, 0 if options.memory_only else options.rounds)))


if __name__ == "__main__":
    main()
