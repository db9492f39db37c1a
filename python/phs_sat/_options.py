"""The keyword arguments of each function. They have the names and the units of the command line's options."""

import difflib
import os
from collections.abc import Mapping, Sequence
from datetime import timedelta
from typing import Literal, TypeAlias, TypedDict

Path: TypeAlias = str | os.PathLike[str]


class Limits(TypedDict, total=False):
    timeout: float | None
    """Seconds, for each property."""
    memory: int | None
    """Megabytes, of the whole process."""


class Reading(Limits, total=False):
    dialect: Literal["phs", "spot", "mltl", "sva"] | None
    step: str | float | timedelta | None
    """How long a step is, such as "10ns"."""


class Translating(Reading, total=False):
    set: Mapping[str, int] | None


class Asking(Translating, total=False):
    optimize: bool | str | Sequence[str]
    """True, or the parameters that matter most."""
    pareto: bool
    stats: bool
    verbose: bool
    """Whether the standard error of the process is told what each search does."""
    show: str | Sequence[str]
    unfold: bool


class Evaluating(Asking, total=False):
    end: Literal["open", "closed"]
    time: str | Sequence[str] | None
    """The column or the index that has the times, such as "ts:ms"; or those of the date and the time."""
    hold: bool
    by: str | None
    clock: str | None
    skip: int
    histogram: bool
    """Whether the HTML has an overview of the log, and the spread of the optimised parameter."""


class Searching(Asking, total=False):
    certify: bool
    engine: Literal["auto", "automata", "bmc", "symbolic", "bdd"]
    bound: int | None
    jobs: int | None


class Premises(TypedDict, total=False):
    assume: str | Sequence[str]
    reset: str | Sequence[str] | None
    reset_cycles: int | None


class Loading(Limits, total=False):
    top: str | None
    parameters: Mapping[str, int | str] | Sequence[str]
    defines: Mapping[str, int | str] | Sequence[str]
    undefines: str | Sequence[str]
    includes: Path | Sequence[Path]
    libraries: Path | Sequence[Path]
    blackboxes: str | Sequence[str]
    cuts: str | Sequence[str]
    multiclock: bool
    cross_check: bool
    yosys: Path | None


class Checking(Searching, Premises, Loading, total=False):
    deadlock: Literal["error", "loop", "ignore"] | None
    specs: Literal["ltl", "all"] | None
    cover: bool
    """True has `check_all` decide the `cover` statements too: `sat`, with a trace, or `unsat`."""
    vacuity: bool
    """False skips the search for vacuous implications."""


class Verifying(Reading, Premises, total=False):
    yosys: Path | None


def only(kind: type, given: Mapping[str, object]) -> dict[str, object]:
    """The `given` options, if `kind` has them all. One that was ignored would change the question."""
    known = list(kind.__annotations__)
    for keyword in given:
        if keyword not in known:
            near = difflib.get_close_matches(keyword, known, n=1)
            hint = f"did you mean `{near[0]}`?" if near else f"its options are {', '.join(known)}"
            raise TypeError(f"this function has no option `{keyword}`; {hint}")
    return dict(given)
