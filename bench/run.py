#!/usr/bin/env python3
"""Measures the release build beside each peer that is at hand, on the same inputs in one run."""

import argparse
import dataclasses
import importlib.util
import json
import shutil
import statistics
import subprocess
import sys
from pathlib import Path

import cases
import report
import tools
from process import run

PROJECT = Path(__file__).resolve().parent.parent
BINARIES = PROJECT / "target" / "release"
# With a longer limit than this, a suite is taken to have models that need variable reordering.
SMALL_MODELS_SECONDS = 60
START_UP_RUNS = 200


def options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="*", metavar="FILE.jsonl:SECONDS", type=cases.listed)
    parser.add_argument("--aalta", type=Path, help="the Aalta program")
    parser.add_argument("--nusmv", type=Path, help="the NuSMV program")
    parser.add_argument("--abc", default=shutil.which("berkeley-abc"), help="the ABC program")
    parser.add_argument("--ric3", default=shutil.which("rIC3"), help="the rIC3 program")
    parser.add_argument("--baseline", type=Path, help="the folder of an earlier build of phs-sat")
    parser.add_argument("--listed-only", action="store_true", help="leave out the suites that come with this")
    parser.add_argument("--certified-only", action="store_true", help="leave out the runs without a proof")
    parser.add_argument("--assertions", action="store_true", help="ask each response again in SystemVerilog")
    parser.add_argument("--spot-on-formulas", action="store_true", help="ask Spot about satisfiability too")
    parser.add_argument("--out", type=Path, default=PROJECT / "target" / "bench")
    return parser.parse_args()


def contestants(arguments: argparse.Namespace, suite: cases.Suite) -> dict[str, tools.Tool]:
    certificate = arguments.out / "cert.json"
    chosen = {
        report.PLAIN: tools.phs_sat(BINARIES, None),
        report.CERTIFIED: tools.phs_sat(BINARIES, certificate),
        report.CHECKER: tools.phs_verify(BINARIES, certificate),
    }
    if arguments.certified_only:
        del chosen[report.PLAIN]
    if arguments.assertions:
        chosen[report.AS_ASSERTION] = tools.as_assertion(tools.phs_sat(BINARIES, arguments.out / "sva.json"))
    if arguments.baseline:
        chosen["baseline"] = tools.phs_sat(arguments.baseline, arguments.out / "baseline.json")
    if arguments.abc:
        chosen["ABC"] = tools.abc(arguments.abc)
    if arguments.ric3:
        chosen["rIC3"] = tools.ric3(arguments.ric3)
    if arguments.aalta:
        chosen["Aalta"] = tools.aalta(arguments.aalta)
    if arguments.nusmv:
        chosen["NuSMV"] = tools.nusmv(arguments.nusmv, suite.timeout > SMALL_MODELS_SECONDS)
    if importlib.util.find_spec("spot"):
        chosen["Spot"] = tools.spot(arguments.spot_on_formulas)
    return chosen


def measure(suite: cases.Suite, chosen: dict[str, tools.Tool]) -> report.Results:
    results: report.Results = {name: {} for name in chosen}
    for case in suite.cases:
        print(suite.name, case.name, file=sys.stderr)
        for name, tool in chosen.items():
            if result := tool(case, suite.timeout):
                results[name][case.name] = result
    return {name: by_case for name, by_case in results.items() if by_case}


def start_up() -> str:
    def milliseconds(*words: str | Path) -> float:
        command = [BINARIES / "phs-sat", *words]
        return 1000 * statistics.median(run(command, 10).seconds for _ in range(START_UP_RUNS))

    idle = milliseconds("--version")
    small = milliseconds("check", PROJECT / "examples/arbiter.json", "-f", "G(req -> F{<=u} grant)")
    return f"\n`--version` takes {idle:.1f} ms, and a check of the example arbiter {small:.1f} ms.\n"


def main() -> int:
    arguments = options()
    arguments.out.mkdir(parents=True, exist_ok=True)
    subprocess.run(["cargo", "build", "--release", "--locked"], cwd=PROJECT, check=True)
    suites = arguments.suites
    if not arguments.listed_only:
        suites.append(cases.listed(f"{PROJECT}/bench/rtl/rtl.jsonl:20"))
        suites.append(cases.listed(f"{PROJECT}/bench/timers.jsonl:20"))
        suites += [cases.windows_of(1000), cases.windows_of(100_000), *cases.rings(arguments.out)]
    results = {suite.name: measure(suite, contestants(arguments, suite)) for suite in suites}

    text = report.table(results) + start_up()
    print(text)
    (arguments.out / "report.md").write_text(text)
    (arguments.out / "runs.json").write_text(json.dumps(results, default=dataclasses.asdict))
    report.cactus(results, arguments.out / "cactus.png")
    ours = (report.PLAIN, report.CERTIFIED, report.CHECKER, report.AS_ASSERTION)
    runs = [run for suite in results.values() for name in ours for run in suite.get(name, {}).values()]
    return int(any(run.correct is False for run in runs))


if __name__ == "__main__":
    sys.exit(main())
