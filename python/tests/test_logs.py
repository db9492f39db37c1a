"""Logs as columns, as data frames and as files."""

import datetime
import enum
import math
from pathlib import Path

import numpy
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
        phs_sat.eval({"x": ["on", gap, "on"]}, formula)


def test_only_the_columns_that_are_named_are_read():
    def broken():
        raise OSError("the disk is gone")
        yield

    assert phs_sat.eval({**COLUMNS, "other": broken()}, "F ack")
    with pytest.raises(phs_sat.InputError, match="`other`: the disk is gone"):
        phs_sat.eval({**COLUMNS, "other": broken()}, "F other")


SERVICE = {"id": ["a", "b", "b", "a"], "event": ["start", "start", "done", "done"]}
LATENCY = "G (event = start -> F{<=u} event = done)"
ELAPSED = [datetime.timedelta(milliseconds=it) for it in (0, 500, 750, 21_240)]
# Clocks went forward a second after this.
BEFORE_SUMMER = pandas.Timestamp("2024-03-31 01:59:59", tz="Europe/Berlin")
ZONED = pandas.DatetimeIndex([BEFORE_SUMMER + it for it in ELAPSED])
NAIVE = [datetime.datetime(2024, 2, 29) + it for it in ELAPSED]


@pytest.mark.parametrize(
    ("log", "time"),
    [
        (pandas.DataFrame({**SERVICE, "at": ZONED}), "at"),
        (pandas.DataFrame(SERVICE, index=ZONED), "index"),
        (pandas.DataFrame({**SERVICE, "at": ELAPSED}).set_index(["id", "at"]), "at"),
        (polars.DataFrame({**SERVICE, "at": NAIVE}), "at"),
        (polars.DataFrame({**SERVICE, "at": ZONED.to_pydatetime().tolist()}), "at"),
        (polars.DataFrame({**SERVICE, "at": ELAPSED}), "at"),
        ({**SERVICE, "at": numpy.array(NAIVE, dtype="datetime64[ns]")}, "at"),
        ({**SERVICE, "at": numpy.array(ELAPSED, dtype="timedelta64[ns]")}, "at"),
        ({**SERVICE, "at": numpy.array(ELAPSED, dtype="timedelta64[ms]")}, "at"),
        ({**SERVICE, "at": [0, 0.5, 0.75, 21.24]}, "at:s"),
        ({**SERVICE, "day": [it.date() for it in NAIVE], "at": [it.time() for it in NAIVE]}, ["day", "at"]),
    ],
)
def test_a_latency_is_measured_in_time_and_key_by_key(log, time):
    step = datetime.timedelta(milliseconds=1)
    result = phs_sat.eval(log, LATENCY, time=time, step=step, by="id", optimize=True)
    assert (result.valuation, result.durations, result.step) == ({"u": 21_240}, {"u": "21.24 s"}, "1 ms")
    assert (result.measurement.worst["u"].key, result.measurement.keys) == ("a", 2)
    late = phs_sat.eval(log, LATENCY.replace("u", "1s"), time=time, step="1ms", by="id")
    assert (late.verdict, late.measurement.violated_keys) == ("false", 1)


def test_a_row_is_held_until_the_next():
    log = {"t": [0, 10], "on": [1, 0]}
    assert phs_sat.eval(log, "F (on & F[5,5] on)", time="t", step=1, hold=True, end="closed")
    assert not phs_sat.eval(log, "F (on & F[5,5] on)", time="t", step=1, end="closed")


@pytest.mark.parametrize(
    "column",
    [
        numpy.array([0.1], dtype="float32"),
        pandas.Series([0.1], dtype="float32"),
        pandas.Series([0.1], dtype="Float32"),
        polars.Series([0.1], dtype=polars.Float32),
    ],
)
def test_a_number_of_32_bits_is_what_it_prints_as(column):
    assert phs_sat.eval({"x": column}, "G x = 0.1")


def test_a_masked_value_is_missing():
    log = {"valid": [1, 0], "x": numpy.ma.masked_greater([1, 99], 50)}
    assert phs_sat.eval(log, "G (valid -> x < 5)")
    with pytest.raises(phs_sat.InputError, match="`x` is empty at position 1"):
        phs_sat.eval(log, "G x < 5")
