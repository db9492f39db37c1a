"""Logs as columns, as data frames and as files."""

import enum
import math
from pathlib import Path

import pandas
import polars
import pytest

import phs_sat

COOLING = "G (temp > 30.5 -> F{<=u} fan = high)"
COLUMNS = {"req": [True, False, False, True, False], "ack": [0, 0, 1, 0, 1]}


@pytest.mark.parametrize(
    "read",
    [
        str,
        Path,
        lambda name: Path(name).read_text(),
        pandas.read_csv,
        polars.read_csv,
        lambda name: pandas.read_csv(name).to_dict(),
    ],
)
def test_a_log_means_the_same_in_every_form(read):
    result = phs_sat.eval(read("oven.csv"), COOLING, optimize=True)
    worst, pending = result.measurement.worst["u"], result.measurement.pending
    assert (result.verdict, result.valuation) == ("true", {"u": 3})
    assert (worst.position, worst.time, pending.position) == (7, "35", 12)


def test_a_violation_has_its_place():
    soon, late = phs_sat.eval_all(COLUMNS, ["G (req -> X ack)", "G (req -> F{<=2} ack)"], end="closed")
    assert soon.measurement.violations == phs_sat.Places(count=1, position=0)
    assert late and late.measurement.settled
    assert phs_sat.eval(COLUMNS, "G (req -> X ack)", skip=1)
    assert "<svg" in soon._repr_html_()


def test_numbers_keep_their_values():
    frame = pandas.DataFrame({"x": [1e-7, 1e22, -0.0, 2.5], "on": [1.0, 0.0, 1.0, 1.0]})
    formula = "x > 0 & x < 0.000001 & X (x > 1000000 & !on) & X X x = 0 & X X X x = 2.5"
    assert phs_sat.eval(frame, formula, end="closed")
    assert phs_sat.eval({"x": frame.x.to_numpy(), "on": frame.on.to_numpy() > 0}, formula, end="closed")


def test_words_keep_their_letters():
    versions = pandas.Series(["v1.0", "v2"]).to_numpy(dtype=str)
    assert phs_sat.eval({"version": versions}, "version = v1.0 & X version = v2", end="closed")


def test_bytes_and_enumerations_are_what_they_stand_for():
    state, code = enum.Enum("State", "idle busy"), enum.IntEnum("Code", "ok bad")
    log = {"word": [b"on", b"off"], "state": list(state), "code": list(code)}
    assert phs_sat.eval(
        log, "word = on & state = idle & code = 1 & X (state = busy & code = 2)", end="closed"
    )


@pytest.mark.parametrize("labelled", [dict, pandas.Series])
def test_columns_that_label_their_rows_must_agree_on_them(labelled):
    p = labelled({0: 1, 1: 0})
    assert phs_sat.eval({"p": p, "q": labelled({0: 1, 1: 0})}, "G (p <-> q)")
    for q in [{1: 0, 0: 1}, {1: 1, 2: 0}]:
        with pytest.raises(phs_sat.InputError, match="`q`: its rows are not those of `p`"):
            phs_sat.eval({"p": p, "q": labelled(q)}, "G (p <-> q)")


@pytest.mark.parametrize("formula", ["G time < 5", "true"])
def test_a_column_is_read_once(formula):
    assert phs_sat.eval({"time": iter([0, 1])}, formula).measurement.length == 2


@pytest.mark.parametrize("truths", [[True, False], [1, 0], [1.0, 0.0], ["yes", "no"]])
def test_a_truth_has_many_spellings(truths):
    assert phs_sat.eval({"on": truths}, "on & on = 1 & on = TRUE & X (!on & on = false)", end="closed")


@pytest.mark.parametrize("gap", [None, math.nan, pandas.NA, pandas.NaT])
@pytest.mark.parametrize("formula", ["G x", "G x > 0", "G x != idle"])
def test_a_missing_value_is_an_error(gap, formula):
    with pytest.raises(phs_sat.InputError, match="position 1"):
        phs_sat.eval({"x": [1, gap, 1]}, formula)


def test_only_the_columns_that_are_named_are_read():
    def broken():
        raise OSError("the disk is gone")
        yield

    assert phs_sat.eval({**COLUMNS, "other": broken()}, "F ack")
    with pytest.raises(phs_sat.InputError, match="`other`: the disk is gone"):
        phs_sat.eval({**COLUMNS, "other": broken()}, "F other")
