"""What comes of a question. The fields are those of `phs-sat --json`."""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, TypeAlias

from . import _native
from ._errors import Doubt, LimitReached

Verdict: TypeAlias = Literal["holds", "fails", "sat", "unsat", "true", "false", "unknown"]
Valuation: TypeAlias = dict[str, int | Literal["unbounded"]]


@dataclass(frozen=True)
class Trace:
    """A witness or a counterexample: a lasso, whose positions from `loop_start` on repeat for ever."""

    notation: str
    """The trace as `eval` reads it."""
    length: int
    loop_start: int
    finite: bool
    """Whether it is a finite path that ends at the violation of an invariant."""
    partial: bool
    """Whether variables that the formula does not depend on are left out."""
    repeat: list[tuple[int, int]]
    """The first and last position of each segment that a larger value needs more often."""
    valuation: Valuation
    states: list[str] = field(repr=False)
    """The state at each position, for JSON and HOA."""
    propositions: dict[str, list[bool]] = field(repr=False)
    variables: dict[str, list[bool | int | str]] = field(repr=False)
    """For SMV, AIGER and Verilog, each variable with its value at each position."""
    runs: list[int] = field(default_factory=list, repr=False)
    """For a very long trace, how many steps each position stands for. Empty if each is one step."""

    def __str__(self) -> str:
        return self.notation


@dataclass(frozen=True)
class Places:
    """Some positions of a log: how many there are, and where the first is."""

    count: int
    position: int
    line: int | None = None
    time: str | None = None
    key: str | None = None


@dataclass(frozen=True)
class Measurement:
    """Where in a log the verdict and the best values come from."""

    length: int
    settled: bool
    """False if the rest of the run could change the verdict."""
    violations: Places | None
    pending: Places | None
    worst: dict[str, Places]
    """For each optimised parameter, the positions that rule out a better value."""
    keys: int | None = None
    violated_keys: int | None = None
    """With `by`, on how many of the keys the formula is false."""


@dataclass(frozen=True)
class ClashStep:
    """The step that two requirements cannot share."""

    condition: str
    """A formula that is true where both are set off."""
    trace: str | None = None
    """A trace with such a step, for `eval`. It meets the first requirement, and violates the second."""
    step: int | None = None


@dataclass(frozen=True)
class Review:
    """The findings about a set of requirements, by their names."""

    conflict: list[str] | None
    never_triggered: dict[str, list[str]]
    """Each requirement whose trigger cannot occur, and those that prevent it."""
    redundant: dict[str, list[str]]
    """Each requirement that others imply, and which."""
    triggered: list[str]
    not_minimal: list[str]
    undecided: list[str]
    clashes: dict[str, list[str]] = field(default_factory=dict)
    """Under "FIRST, SECOND", two requirements whose triggers cannot coincide, and those that prevent it."""
    clash_steps: dict[str, ClashStep] = field(default_factory=dict)
    without_trigger: list[str] = field(default_factory=list)
    unread: dict[str, str] = field(default_factory=dict)
    """The requirements of a FRET export that could not be read, each with the reason."""


class _Shown:
    """The forms in which one result or several can be shown."""

    def _outcomes(self) -> list[_native.Outcome]:
        raise NotImplementedError

    def to_text(self, width: int = 100) -> str:
        """What `phs-sat` prints on a terminal so wide."""
        return _native.render(self._outcomes(), "text", width).rstrip()

    def to_json(self) -> str:
        """What `--json` prints: one object a line."""
        return "\n".join(outcome.to_json() for outcome in self._outcomes())

    def to_html(self) -> str:
        """The web page of `--report`."""
        return _native.render(self._outcomes(), "page")

    def to_vcd(self) -> str:
        """The waveforms of `--vcd`. Raises `ValueError` if there is no trace."""
        return _native.render(self._outcomes(), "vcd")

    def to_aiger_witness(self) -> str:
        """For a circuit, what `--witness` writes."""
        return _native.render(self._outcomes(), "aiger")

    def _repr_html_(self) -> str:
        return _native.render(self._outcomes(), "fragment")

    def __str__(self) -> str:
        return self.to_text()


class Result(_Shown):
    """A verdict, and all that goes with it.

    It is true for "holds", "sat" and "true". Asking for the truth of "unknown" raises `LimitReached`.
    """

    def __init__(self, outcome: _native.Outcome) -> None:
        self._outcome = outcome

    def _outcomes(self) -> list[_native.Outcome]:
        return [self._outcome]

    @cached_property
    def _fields(self) -> dict[str, Any]:
        return dict(json.loads(self._outcome.to_json()))

    @property
    def verdict(self) -> Verdict:
        return self._outcome.verdict

    @property
    def valuation(self) -> Valuation:
        """With a positive verdict, a valuation that works. Otherwise the values that were set."""
        return dict(self._fields.get("valuation", {}))

    @property
    def durations(self) -> dict[str, str]:
        """The finite values of the valuation as times, such as "21.24 s", if a step has a duration."""
        return dict(self._fields.get("durations", {}))

    @property
    def step(self) -> str | None:
        """That duration."""
        return self._fields.get("step")

    @property
    def optimal(self) -> bool | None:
        """Whether the valuation is proved best, or the front complete, if that was asked for."""
        return self._fields.get("optimal")

    @property
    def pareto(self) -> list[Valuation] | None:
        """The minimal valuations, if they were asked for."""
        return self._fields.get("pareto")

    @property
    def at_minimum(self) -> list[str]:
        """The optimised parameters whose least value is 1. Parameters start at 1, so 0 might work too."""
        return list(self._fields.get("at_minimum", []))

    @property
    def value(self) -> int | Literal["infinity", "undefined"] | None:
        """For SMV's `COMPUTE`, its value."""
        return self._fields.get("value")

    @property
    def name(self) -> str | None:
        """The name of the property."""
        return self._fields.get("name")

    @property
    def formula(self) -> str:
        """The formula as it was understood, cut at 1,000 characters."""
        return str(self._fields["formula"])

    @property
    def engine(self) -> str | None:
        """The engine that settled the verdict."""
        return self._fields.get("engine")

    @property
    def reason(self) -> str | None:
        """Why the verdict is unknown, or why the valuation may not be the best."""
        return self._fields.get("reason")

    @property
    def warnings(self) -> list[str]:
        """What was also issued as a `Doubt`."""
        return self._outcome.warnings

    @property
    def doubts(self) -> list[Doubt]:
        """The same, each with its kind and its place."""
        return self._outcome.doubts()

    @property
    def vacuous(self) -> list[str]:
        """With "holds", or "true" on a log, each implication whose right side could as well be false."""
        return list(self._fields.get("vacuous", []))

    @property
    def assumptions(self) -> list[str]:
        """For a design in Verilog, the names of its `assume` statements that applied."""
        return list(self._fields.get("assumptions", []))

    @property
    def cross_checked(self) -> str | None:
        """With `cross_check=True`, the simulator that agreed with the circuit."""
        return self._fields.get("cross_checked")

    @property
    def stats(self) -> dict[str, Any] | None:
        """With `stats=True`, the fragment, the search that won, sizes and times."""
        return self._fields.get("stats")

    @property
    def certificate(self) -> _native.Certificate | None:
        """With `certify=True`, a certificate that the checker has accepted."""
        return self._outcome.certificate

    @cached_property
    def trace(self) -> Trace | None:
        """The trace behind "sat", or the counterexample behind "fails"."""
        fields = self._outcome.witness()
        return None if fields is None else Trace(**fields)

    @cached_property
    def next_better(self) -> dict[str, Trace]:
        """For each parameter that `check` optimised, a run that violates its next-better value."""
        return {name: Trace(**fields) for name, fields in self._outcome.next_better()}

    @property
    def measurement(self) -> Measurement | None:
        """For `eval` on a log."""
        fields = self._fields
        if "settled" not in fields:
            return None
        violations, pending = (
            Places(**fields[it]) if it in fields else None for it in ("violations", "pending")
        )
        worst = {name: Places(**places) for name, places in fields.get("worst", {}).items()}
        keys = fields.get("keys"), fields.get("violated_keys")
        return Measurement(fields["length"], fields["settled"], violations, pending, worst, *keys)

    @property
    def review(self) -> Review | None:
        """For `review`."""
        fields = self._fields
        if "redundant" not in fields:
            return None
        return Review(
            conflict=fields.get("conflict"),
            never_triggered=fields["never_triggered"],
            redundant=fields["redundant"],
            triggered=fields["triggered"],
            not_minimal=fields.get("not_minimal", []),
            undecided=fields.get("undecided", []),
            clashes=fields["clashes"],
            clash_steps={pair: ClashStep(**step) for pair, step in fields.get("clash_steps", {}).items()},
            without_trigger=fields["without_trigger"],
            unread=fields.get("unread", {}),
        )

    def __bool__(self) -> bool:
        if self.verdict == "unknown":
            raise LimitReached(f"the verdict is unknown: {self.reason}")
        # Any value answers a `COMPUTE`, whichever way its formula came out.
        return self.verdict in ("holds", "sat", "true") or self.value is not None

    def __repr__(self) -> str:
        answer = self.verdict if self.value is None else f"computed {self.value}"
        name = f"{self.name}: " if self.name else ""
        return f"<phs_sat.Result {name}{answer}{f' {self.valuation}' if self.valuation else ''}>"


class Results(_Shown, tuple[Result, ...]):
    """The results of several properties, in their order. It is true if they all are."""

    def _outcomes(self) -> list[_native.Outcome]:
        return [result._outcome for result in self]

    def __bool__(self) -> bool:
        return all(self)
