"""The questions. Each function passes its arguments on to the Rust library."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from typing import TYPE_CHECKING, Literal

from . import _inputs, _native
from ._errors import Doubt
from ._inputs import Design, Formulas, Recording
from ._options import Checking, Evaluating, Path, Searching, Translating, Verifying, only
from ._results import Result, Results

if TYPE_CHECKING:
    from typing_extensions import Unpack


def check(model: Design, formula: Formulas | None = None, **options: Unpack[Checking]) -> Result:
    """Does every fair trace of `model` satisfy `formula`, under one valuation?

    With no formula, the model's own property is checked.
    """
    inputs = [] if formula is None else _inputs.formulas(formula)
    return _results(_native.ask("check", inputs, _inputs.design(model), True, only(Checking, options)))[0]


def check_all(model: Design, formulas: Formulas | None = None, **options: Unpack[Checking]) -> Results:
    """`check` for each of several properties, by default those in the model's own file."""
    inputs = [] if formulas is None else _inputs.formulas(formulas)
    return _results(_native.ask("check", inputs, _inputs.design(model), False, only(Checking, options)))


def sat(formula: Formulas, **options: Unpack[Searching]) -> Result:
    """Do some trace and some valuation satisfy `formula`?"""
    return _results(_native.ask("sat", _inputs.formulas(formula), None, True, only(Searching, options)))[0]


def sat_all(formulas: Formulas, **options: Unpack[Searching]) -> Results:
    """`sat` for each of several properties by itself. `review` asks whether they fit together."""
    return _results(_native.ask("sat", _inputs.formulas(formulas), None, False, only(Searching, options)))


def eval(trace: Recording, formula: Formulas, **options: Unpack[Evaluating]) -> Result:
    """Does a trace or a log satisfy `formula`? Parameters must be set, or optimised.

    `trace` is a mapping of columns, such as a data frame; a text with a `;`, a `{` or a line break;
    or the name of a file.
    """
    inputs, subject = _inputs.formulas(formula), _inputs.recording(trace)
    return _results(_native.ask("eval", inputs, subject, True, only(Evaluating, options)))[0]


def eval_all(trace: Recording, formulas: Formulas, **options: Unpack[Evaluating]) -> Results:
    """`eval` for each of several properties. The log is read once."""
    inputs, subject = _inputs.formulas(formulas), _inputs.recording(trace)
    return _results(_native.ask("eval", inputs, subject, False, only(Evaluating, options)))


def review(requirements: Formulas, **options: Unpack[Searching]) -> Result:
    """Do the requirements fit together, can each be triggered, and is each needed? See `Result.review`.

    The requirements may be an export of FRET.
    """
    inputs = _inputs.formulas(requirements, "requirements")
    return _results(_native.ask("review", inputs, None, False, only(Searching, options)))[0]


def implies(first: Path, second: Path, **options: Unpack[Searching]) -> Result:
    """Does every trace that satisfies `first` satisfy `second`? Parameters must be set."""
    inputs = _inputs.formulas(first) + _inputs.formulas(second, "second formula")
    return _results(_native.ask("implies", inputs, None, False, only(Searching, options)))[0]


def equiv(first: Path, second: Path, **options: Unpack[Searching]) -> Result:
    """Do `first` and `second` have the same traces? Parameters must be set."""
    inputs = _inputs.formulas(first) + _inputs.formulas(second, "second formula")
    return _results(_native.ask("equiv", inputs, None, False, only(Searching, options)))[0]


def translate(
    formula: Formulas,
    to: Literal["hs", "core", "prompt", "colored", "negated", "hl", "hoa", "dot"],
    **options: Unpack[Translating],
) -> str:
    """The formula in another form, or its automaton."""
    text, doubts = _native.translate(_inputs.formulas(formula), to, only(Translating, options))
    _warn(doubts, 3)
    return text


def verify(
    certificate: _native.Certificate | Path,
    *,
    model: Design | None = None,
    formula: Formulas | None = None,
    resynthesise: bool = False,
    **options: Unpack[Verifying],
) -> str:
    """Checks a certificate or its file, and returns its claim in words.

    With a `model` or a `formula`, the claim must also be about those. With `resynthesise`, the circuit is
    built again from the model's files of Verilog. Raises `InvalidCertificate` if anything is amiss.
    """
    if certificate is None:
        raise TypeError("there is no certificate; a result has one with `certify=True`, unless it is unknown")
    if not isinstance(certificate, _native.Certificate):
        certificate = _native.Certificate.load(certificate)
    inputs = [] if formula is None else _inputs.formulas(formula)
    subject = None if model is None else _inputs.design(model)
    claim, doubts = _native.verify(certificate, inputs, subject, resynthesise, only(Verifying, options))
    _warn(doubts, 3)
    return claim


def _results(outcomes: list[_native.Outcome]) -> Results:
    _warn((doubt for outcome in outcomes for doubt in outcome.doubts()), 4)
    return Results(map(Result, outcomes))


def _warn(doubts: Iterable[Doubt], depth: int) -> None:
    """The user's call is `depth` frames up."""
    for doubt in {str(doubt): doubt for doubt in doubts}.values():
        warnings.warn(doubt, stacklevel=depth)
