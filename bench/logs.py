#!/usr/bin/env python3
"""Measures `eval` on long logs, and beside Reelay if Python can import it."""

import argparse
import importlib.util
import json
import subprocess
import sys
from pathlib import Path

from process import Finished, run

PROJECT = Path(__file__).resolve().parent.parent
SOLVER = PROJECT / "target" / "release" / "phs-sat"
OPTIMA = {
    "G (req -> F{<=u} grant)": 23,
    "[A] [A] (busy -> len{<=u})": 23,
    "[A] [A]{>u} (busy -> <D> save)": 22,
}
PAST_RESPONSE = "G (grant -> O{<=23} req)"
SECONDS = 300
RUNS = 3


def evaluate(log: Path, *words: str) -> Finished:
    """The median of several runs, since one takes only a moment."""
    clock = ["--clock", "clk"] * (log.suffix == ".vcd")
    runs = [
        run([SOLVER, "eval", "--json", "--trace-file", log, *clock, *words], SECONDS) for _ in range(RUNS)
    ]
    return sorted(runs, key=lambda done: done.seconds)[RUNS // 2]


def row(log: Path, task: str, done: Finished, is_right: bool) -> bool:
    answer = "right" if is_right else "WRONG"
    print(f"| {log.name} | {task} | {answer} | {done.seconds:.2f} | {done.megabytes:.0f} |", flush=True)
    return is_right


def measure(log: Path) -> bool:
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


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", nargs="*", type=int, default=[1_000_000, 10_000_000])
    parser.add_argument("--out", type=Path, default=PROJECT / "target" / "bench")
    arguments = parser.parse_args()
    arguments.out.mkdir(parents=True, exist_ok=True)
    subprocess.run(["cargo", "build", "--release", "--locked"], cwd=PROJECT, check=True)
    print("| Log | Task | Answer | Seconds | Peak MB |\n|---|---|---|--:|--:|")
    results = []
    for log in (arguments.out / f"jobs-{size}.{kind}" for kind in ("csv", "vcd") for size in arguments.sizes):
        if not log.exists():
            generator = [sys.executable, str(Path(__file__).with_name("jobs.py"))]
            subprocess.run([*generator, log.stem.removeprefix("jobs-"), log], check=True)
        results.append(measure(log))
    return int(not all(results))


if __name__ == "__main__":
    sys.exit(main())
