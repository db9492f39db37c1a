#!/usr/bin/env python3
"""Measures `eval` on long logs, and beside Reelay and Polars if Python can import them."""

import argparse
import dataclasses
import importlib.util
import json
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path

from process import Finished, run
from service import WORST

PROJECT = Path(__file__).resolve().parent.parent
SOLVER = PROJECT / "target" / "release" / "phs-sat"
OPTIMA = {
    "G (req -> F{<=u} grant)": 23,
    "[A] [A] (busy -> len{<=u})": 23,
    "[A] [A]{>u} (busy -> <D> save)": 22,
}
PAST_RESPONSE = "G (grant -> O{<=23} req)"
TIMED_RESPONSE = "G (event = start -> F{<=u} event = done)"
ROWS_FOR_EACH_KEY = 100
SECONDS = 300
RUNS = 3


def median(runs: Iterable[Finished]) -> Finished:
    """Of several runs, since one takes only a moment."""
    return sorted(runs, key=lambda done: done.seconds)[RUNS // 2]


def evaluate(log: Path, *words: str) -> Finished:
    clock = ["--clock", "clk"] * (log.suffix == ".vcd")
    command: list[str | Path] = [SOLVER, "eval", "--json", "--trace-file", log, *clock, *words]
    return median(run(command, SECONDS) for _ in range(RUNS))


def row(log: Path, task: str, done: Finished, is_right: bool) -> bool:
    answer = "right" if is_right else "WRONG"
    figures = f"{done.seconds:.2f} | {done.cpu_seconds:.2f} | {done.megabytes:.0f}"
    print(f"| {log.name} | {task} | {answer} | {figures} |", flush=True)
    return is_right


def measure_jobs(log: Path) -> bool:
    rows = []
    for formula, best in OPTIMA.items():
        done = evaluate(log, "-f", formula, "--optimize")
        is_right = done.status == 0 and json.loads(done.output)["valuation"] == {"u": best}
        rows.append(row(log, f"`{formula}`", done, is_right))
    if log.suffix == ".csv" and importlib.util.find_spec("reelay"):
        done = evaluate(log, "-f", PAST_RESPONSE)
        rows.append(row(log, f"`{PAST_RESPONSE}`", done, done.status == 0))
        done = run([sys.executable, Path(__file__).with_name("ask_reelay.py"), log], SECONDS)
        row(log, "the same in Reelay", done, done.output.strip() == "True")
    return all(rows)


def ask_polars(log: Path) -> Finished:
    done = run([sys.executable, Path(__file__).with_name("ask_polars.py"), log], SECONDS)
    answer, seconds = done.output.split()
    return dataclasses.replace(done, output=answer, seconds=float(seconds))


def measure_service(log: Path) -> bool:
    done = evaluate(log, "--time", "ts:ms", "--by", "session", "-f", TIMED_RESPONSE, "--optimize")
    is_right = done.status == 0 and json.loads(done.output)["valuation"] == {"u": WORST}
    row(log, f"`{TIMED_RESPONSE}`, in time and by key", done, is_right)
    if importlib.util.find_spec("polars"):
        done = median(ask_polars(log) for _ in range(RUNS))
        row(log, "the same in Polars", done, done.output == str(WORST))
    return is_right


def generated(log: Path, script: str, *sizes: int) -> Path:
    if not log.exists():
        subprocess.run([sys.executable, Path(__file__).with_name(script), *map(str, sizes), log], check=True)
    return log


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", nargs="*", type=int, default=[1_000_000, 10_000_000])
    parser.add_argument("--only", choices=["service", "jobs"], help="one of the two logs")
    parser.add_argument("--out", type=Path, default=PROJECT / "target" / "bench")
    arguments = parser.parse_args()
    out = arguments.out
    out.mkdir(parents=True, exist_ok=True)
    subprocess.run(["cargo", "build", "--release", "--locked"], cwd=PROJECT, check=True)
    print("| Log | Task | Answer | Seconds | CPU seconds | Peak MB |\n|---|---|---|--:|--:|--:|")
    results = []
    if arguments.only != "jobs":
        for size in arguments.sizes:
            log = generated(out / f"service-{size}.csv", "service.py", size, size // ROWS_FOR_EACH_KEY)
            results.append(measure_service(log))
    if arguments.only != "service":
        for kind, size in ((kind, size) for kind in ("csv", "vcd") for size in arguments.sizes):
            results.append(measure_jobs(generated(out / f"jobs-{size}.{kind}", "jobs.py", size)))
    return int(not all(results))


if __name__ == "__main__":
    sys.exit(main())
