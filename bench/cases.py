"""The questions of a benchmark: those listed in files, and those that are generated."""

import json
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import windows

DESIGNS = Path(__file__).resolve().parent.parent / "target" / "bench" / "designs"


@dataclass(frozen=True)
class Watchdog:
    """The question at one bound as a plain safety circuit, with the command of ABC that suits it."""

    circuit: Path
    command: str
    is_safe: bool


@dataclass(frozen=True)
class Case:
    name: str
    # Empty for the properties that the model carries.
    formula: str
    verdict: str
    model: Path | None = None
    optimum: dict[str, int] = field(default_factory=dict)
    arguments: tuple[str, ...] = ()
    watchdogs: tuple[Watchdog, ...] = ()


@dataclass(frozen=True)
class Suite:
    name: str
    timeout: float
    cases: list[Case]


def listed(argument: str) -> Suite:
    """Reads `FILE.jsonl:SECONDS`. File names in it are relative to the file."""
    name, _, seconds = argument.rpartition(":")
    path = Path(name)
    cases = []
    for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1):
        entry = json.loads(line)
        if "accept" in entry:
            cases.append(design(number, entry))
            continue
        formula = entry.get("formula", "")
        if "formula_file" in entry:
            formula = (path.parent / entry["formula_file"]).read_text("utf-8")
        model = path.parent / entry["model_file"] if "model_file" in entry else None
        title = f"{number}:{entry.get('formula_file') or entry.get('model_file')}"
        rest = entry.get("optimum", {}), tuple(entry.get("args", ())), watchdogs(entry, path.parent)
        cases.append(Case(title, formula, entry["verdict"], model, *rest))
    return Suite(path.stem, float(seconds), cases)


def design(number: int, scenario: dict[str, Any]) -> Case:
    """A scenario of the tests that brings its one file, and asks `check FILE ... -f FORMULA --optimize`."""
    ((name, text),) = scenario["files"].items()
    DESIGNS.mkdir(parents=True, exist_ok=True)
    (DESIGNS / name).write_text(text, "utf-8")
    _, _, *arguments, _, formula, _ = scenario["args"]
    (answer,) = scenario["accept"]
    title = f"{number}:{name}"
    return Case(title, formula, answer["verdict"], DESIGNS / name, answer["valuation"], tuple(arguments))


def watchdogs(entry: dict[str, Any], folder: Path) -> tuple[Watchdog, ...]:
    """At the optimum and just past it; or, where no bound works, at two bounds that do not."""
    if not entry.get("abc_below"):
        return ()
    has_optimum = "optimum" in entry
    first, second = (
        folder / "watchdog" / f"{entry['name']}.{suffix}.aig"
        for suffix in (("u", "below") if has_optimum else ("20", "100"))
    )
    return Watchdog(first, entry["abc"], has_optimum), Watchdog(second, entry["abc_below"], False)


def windows_of(size: int) -> Suite:
    cases = [
        Case(name, formula, verdict, optimum={"u": size} if "{<=u}" in formula else {})
        for name, (formula, verdict) in windows.questions(size).items()
    ]
    return Suite(f"windows-{size}", 10, cases)


def rings(folder: Path) -> list[Suite]:
    """One suite a question, so that each gets a line of its own in the report."""
    small, large = ring(folder, 11, 9), ring(folder, 14, 8)
    cases = [
        Case("ring-11-9", "G (req -> F grant)", "holds", small),
        Case("ring-11-9-optimize", "G (req -> F{<=u} grant)", "holds", small, {"u": 90}),
        Case("ring-14-8", "G (req -> F grant)", "holds", large),
    ]
    return [Suite(case.name, 120, [case]) for case in cases]


def ring(folder: Path, clients: int, hold: int) -> Path:
    path = folder / f"ring-{clients}-{hold}.hoa"
    if not path.exists():
        # In a process of its own, or its memory would count towards every child of this one.
        generator, draft = Path(__file__).with_name("ring.py"), path.with_suffix(".part")
        subprocess.run([sys.executable, generator, str(clients), str(hold), draft], check=True)
        draft.rename(path)
    return path
