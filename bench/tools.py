"""How each tool is asked a question, and how its answer is read.

No peer has parameters. Where a case has an optimum, a peer merely confirms it, with one check at
the optimum and one just below. A peer is not asked what it cannot express.
"""

import json
import re
import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from cases import Case
from process import Finished, run, run_side_by_side

PAST = re.compile(r"\b[YZOHST]\b")
ABC_SET_UP = "logic; undc; strash; zero; fold; scleanup"
ABC_ENGINES = {"pdr": "pdr", "bmc3": "bmc3", "reach": "reach -F 1000000 -B 10000000"}
ABC_VERDICT = re.compile(r"(?P<safe>Property proved|proved unreachable)|(?P<unsafe>was asserted in frame)")
# By its exit status.
RIC3_IS_SAFE = {20: True, 10: False}
# A question whose property, after its assumptions, is `G (a -> F{<=u} b)` for Boolean `a` and `b`.
BOOLEAN = r"[a-z0-9_\[\]()!&| ]+"
RESPONSE = re.compile(rf"(?P<premise>.* -> X )\(G \((?P<a>{BOOLEAN}) -> F\{{<=u\}} (?P<b>{BOOLEAN})\)\)")
BOUND = re.compile(r"F\{<=(\w+)\}")


@dataclass(frozen=True)
class Result:
    """`correct` is None if the tool gave no answer."""

    correct: bool | None
    seconds: float
    megabytes: float
    certificate_bytes: int = 0


Tool = Callable[[Case, float], Result | None]


def judged(done: Finished, answers: list[bool], expected: list[bool]) -> Result:
    correct = answers == expected if len(answers) == len(expected) else None
    return Result(correct, done.seconds, done.megabytes)


def phs_sat(folder: Path, certificate: Path | None) -> Tool:
    def ask(case: Case, timeout: float) -> Result:
        command: list[str | Path] = [folder / "phs-sat"]
        command += ["check", case.model] if case.model else ["sat"]
        command += ["-F", "-"] * bool(case.formula) + ["--optimize"] * bool(case.optimum)
        command += ["--json", *case.arguments]
        if certificate:
            certificate.unlink(missing_ok=True)
            command.append(f"--certify={certificate}")
        done = run(command, timeout, case.formula)
        if done.status not in (0, 1):
            return Result(None, done.seconds, done.megabytes)
        answer = json.loads(done.output)
        best = not case.optimum or (answer.get("valuation") == case.optimum and answer["optimal"])
        return Result(answer["verdict"] == case.verdict and best, done.seconds, done.megabytes)

    return ask


def as_assertion(tool: Tool) -> Tool:
    """Asks only the questions of the form `G (a -> F{<=u} b)`, and each as `a |-> ##[0:u] b`."""

    def ask(case: Case, timeout: float) -> Result | None:
        found = RESPONSE.fullmatch(case.formula)
        if not found:
            return None
        a, b = (found[side].replace("&", "&&").replace("|", "||") for side in "ab")
        return tool(
            replace(case, formula=f"{found['premise']}assert property ({a} |-> ##[0:u] {b})"), timeout
        )

    return ask


def phs_verify(folder: Path, certificate: Path) -> Tool:
    """Checks the certificate that was written last."""

    def ask(_: Case, timeout: float) -> Result | None:
        if not certificate.exists():
            return None
        done = run([folder / "phs-verify", certificate], timeout)
        valid = {0: True, 1: False, 2: False}.get(done.status)
        return Result(valid, done.seconds, done.megabytes, certificate.stat().st_size)

    return ask


def abc(program: str) -> Tool:
    """With watchdogs it confirms a bound in two runs. On a circuit's own bad state, it has two cores."""

    def command(circuit: Path, engine: str) -> list[str]:
        # `logic; undc` keeps a latch without an initial value free, `fold` keeps the constraints, and
        # `scleanup` takes the cone of influence.
        return [program, "-q", f"read {circuit}; {ABC_SET_UP}; {ABC_ENGINES[engine]}"]

    def is_safe(done: Finished) -> list[bool]:
        found = ABC_VERDICT.search(done.output)
        return [found.lastgroup == "safe"] if found else []

    def ask(case: Case, timeout: float) -> Result | None:
        if case.watchdogs:
            runs = [run(command(it.circuit, it.command), timeout) for it in case.watchdogs]
            both = Finished("", 0, sum(it.seconds for it in runs), max(it.megabytes for it in runs))
            answers = [answer for done in runs for answer in is_safe(done)]
            return judged(both, answers, [it.is_safe for it in case.watchdogs])
        if case.formula or not case.model or has_justice(case.model):
            return None
        commands = [command(case.model, engine) for engine in ("pdr", "bmc3")]
        done = run_side_by_side(commands, timeout, lambda done: bool(is_safe(done)))
        return judged(done, is_safe(done), [case.verdict == "holds"])

    return ask


def ric3(program: str) -> Tool:
    """On a circuit's own bad state, its IC3 and its bounded search run side by side."""

    def is_safe(done: Finished) -> list[bool]:
        return [RIC3_IS_SAFE[done.status]] if done.status in RIC3_IS_SAFE else []

    def ask(case: Case, timeout: float) -> Result | None:
        if case.formula or not case.model or has_justice(case.model):
            return None
        commands = [[program, "--engine", engine, str(case.model)] for engine in ("ic3", "bmc")]
        done = run_side_by_side(commands, timeout, lambda done: bool(is_safe(done)))
        return judged(done, is_safe(done), [case.verdict == "holds"])

    return ask


def has_justice(circuit: Path) -> bool:
    with circuit.open("rb") as file:
        return any(int(count) for count in file.readline().split()[8:9])


def without_parameters(case: Case, bounded: str) -> dict[str, bool]:
    """Formulas for a peer, with `bounded` in place of `F{<=n}`, and whether each should hold."""
    formula = " ".join(case.formula.split()).replace("=>", "->")
    if not BOUND.search(formula):
        return {formula: case.verdict in ("holds", "sat")}
    if len(case.optimum) != 1:
        return {}
    (best,) = case.optimum.values()
    values = [value for value in (best, best - 1) if value > 0]
    return {BOUND.sub(bounded.format(value), formula): value == best for value in values}


def aalta(program: Path) -> Tool:
    def ask(case: Case, timeout: float) -> Result | None:
        if case.model or PAST.search(case.formula) or BOUND.search(case.formula):
            return None
        ((formula, expected),) = without_parameters(case, "").items()
        done = run([program], timeout, formula + "\n")
        words = re.findall(r"^(sat|unsat)$", done.output, re.MULTILINE)
        return judged(done, [word == "sat" for word in words], [expected])

    return ask


def nusmv(program: Path, reorders: bool) -> Tool:
    def ask(case: Case, timeout: float) -> Result | None:
        formulas = without_parameters(case, "F[0,{}]")
        if not (case.model and case.model.suffix == ".smv" and formulas):
            return None
        unquoted = (re.sub(r'"([^"]*)"', r"(\1)", formula) for formula in formulas)
        script = "go\n" + "".join(f'check_ltlspec -p "{formula}"\n' for formula in unquoted)
        flags = ["-dynamic", "-dcx"] if reorders else []
        done = run([program, *flags, "-int", case.model], timeout, script + "quit\n")
        words = re.findall(r"-- specification .* is (true|false)$", done.output, re.MULTILINE)
        return judged(done, [word == "true" for word in words], list(formulas.values()))

    return ask


def spot(on_formulas: bool) -> Tool:
    def ask(case: Case, timeout: float) -> Result | None:
        formulas = without_parameters(case, "F[0:{}]")
        suits = case.model.suffix == ".hoa" if case.model else on_formulas
        if not (suits and formulas) or PAST.search(case.formula):
            return None
        command: list[str | Path] = [sys.executable, Path(__file__).with_name("ask_spot.py")]
        done = run(command + ([case.model] if case.model else []), timeout, "\n".join(formulas))
        answers = [word == "True" for word in done.output.split()]
        return judged(done, answers, list(formulas.values()))

    return ask
