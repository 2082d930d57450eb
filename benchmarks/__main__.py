"""Runs each benchmark of a large custodian in a process of its own, prints its result, and ends with one line of all.

With fewer than 1,000 funds it is the short form, whose history is one year and not five.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from benchmarks.history import A_YEAR

FULL = 1000


def run(name: str, **options: object) -> dict[str, Any]:
    program = [str(Path(__file__).with_name("register.py"))] if name == "register" else ["-m", f"benchmarks.{name}"]
    command = [sys.executable, *program, *(f"--{key}={value}" for key, value in options.items())]
    line = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.splitlines()[-1]
    print(name, line, flush=True)
    return json.loads(line)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--funds", type=int, default=FULL)
    if (funds := parser.parse_args().funds) < 10:
        parser.error("--funds must be 10 or more")
    with tempfile.TemporaryDirectory() as home:
        large, pages = run("dayend", funds=funds, home=home), run("pages", home=home)
    small = run("dayend", funds=funds // 10)
    run("dayend", funds=funds // 10, workers=1)
    history = run("history", days=A_YEAR * (5 if funds >= FULL else 1))
    posting, register = run("posting"), run("register")
    ratios = {
        "dayend_growth": (large["seconds"] / large["funds"]) / (small["seconds"] / small["funds"]),
        "history_growth": history["growth"],
        "posting_vs_hordak": posting["ours"] / posting["hordak"],
        "posting_vs_copy": posting["ours"] / posting["copy"],
        "register_vs_copy": register["ratio"],
    }
    peak = max(large["worker_peak_mb"], pages["portal_peak_mb"], register["command_peak_mb"])
    figures = {"dayend_seconds": large["seconds"]} | {name: round(each, 2) for name, each in ratios.items()}
    print(json.dumps(figures | {"page_p95_ms": pages["p95_ms"], "worker_peak_mb": peak}))


if __name__ == "__main__":
    main()
